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

    /// <summary>The ticket with what the user says in the place of what is on record.</summary>
    public Ticket Amend(Ticket ticket, ParseResult parsed) =>
        ticket with
        {
            Reference = parsed.GetValue(_reference) ?? ticket.Reference,
            Load = parsed.GetValue(_load) ?? ticket.Load,
            Notes = [.. parsed.GetValue(_notes) ?? [], .. ticket.Notes],
        };
}
