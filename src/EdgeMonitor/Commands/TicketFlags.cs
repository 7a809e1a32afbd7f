using System.CommandLine;
using EdgeMonitor.Reports.Trips;

namespace EdgeMonitor.Commands;

/// <summary>What the user says of a delivery, for its ticket.</summary>
internal sealed class TicketFlags
{
    private readonly Option<string?> _reference = new("--reference")
    {
        Description = "The delivery's reference, for the ticket",
        HelpName = "TEXT",
    };
    private readonly Option<string?> _load = new("--load")
    {
        Description = "What was carried, for the ticket",
        HelpName = "TEXT",
    };
    private readonly Option<string[]> _notes = new("--note")
    {
        Description = "A note for the ticket and the report; may be repeated",
        HelpName = "TEXT",
    };

    public TicketFlags(Command command)
    {
        command.Add(_reference);
        command.Add(_load);
        command.Add(_notes);
    }

    /// <summary>A ticket for the period of these records.</summary>
    public Ticket Read(ParseResult parsed, IReadOnlyList<SensorRecord> records)
    {
        var start = DateTimeOffset.FromUnixTimeMilliseconds(records.Min(sensor => sensor.Period.Start));
        var end = DateTimeOffset.FromUnixTimeMilliseconds(records.Max(sensor => sensor.Period.End));
        return new(start, end)
        {
            Reference = parsed.GetValue(_reference),
            Load = parsed.GetValue(_load),
            Notes = parsed.GetValue(_notes) ?? [],
        };
    }
}
