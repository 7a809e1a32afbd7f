using System.Text;
using EdgeMonitor.Outputs.Sending;

namespace EdgeMonitor.Outputs.Mqtt;

/// <summary>The topics of one gateway.</summary>
internal sealed class Topics(string gateway)
{
    private readonly string _root = $"edgemonitor/{Level(gateway)}";

    public string Status => $"{_root}/status";

    public string Commands => $"{_root}/commands";

    /// <summary>
    /// A name as one topic level. What a broker would act on or refuse is percent-encoded, and so is the percent sign,
    /// which keeps two different names from ever sharing a topic.
    /// </summary>
    public static string Level(string name)
    {
        var level = new StringBuilder();
        foreach (var rune in name.EnumerateRunes())
        {
            var isNonCharacter = rune.Value is >= 0xFDD0 and <= 0xFDEF || (rune.Value & 0xFFFE) == 0xFFFE;
            var isSpecial = rune.Value is '/' or '+' or '#' or '%' || Rune.IsControl(rune) || isNonCharacter;
            if (isSpecial)
                level.Append(Uri.EscapeDataString(rune.ToString()));
            else
                level.Append(rune.ToString());
        }

        return level.ToString();
    }

    public string Of(OutgoingMessage message) =>
        message switch
        {
            EventMessage sent => Event(sent.Event.Kind, sent.Event.Subject),
            AlarmMessage alarm => Alarm(alarm.Key.Kind, alarm.Key.Subject),
            TelemetryMessage telemetry => Telemetry(telemetry.Key),
            Announcement announcement => announcement.Key,
            StatusMessage => Status,
            _ => throw new ArgumentException($"no topic for {message}", nameof(message)),
        };

    public string Event(string kind, string subject) => $"{_root}/events/{kind}/{Level(subject)}";

    public string Alarm(string kind, string subject) => $"{_root}/alarms/{kind}/{Level(subject)}";

    public string Telemetry(string subject) => $"{_root}/telemetry/{Level(subject)}";
}
