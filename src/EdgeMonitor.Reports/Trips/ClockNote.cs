using EdgeMonitor.Core.Text;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Reports.Trips;

/// <summary>What a report says of a step of the gateway's clock.</summary>
/// <param name="Time">When it happened, in true time.</param>
internal sealed record ClockNote(DateTimeOffset Time, TimeSpan Step, string Text)
{
    public static ClockNote Of(ClockStep step, TimeZoneInfo zone)
    {
        var time = TimeRange.ToDate(step.Run.TrueMilliseconds(step.At));
        var start = TimeRange.ToDate(step.Run.TrueMilliseconds(step.Run.Start));
        var text =
            $"The gateway's clock was set {Words.ClockStep(step.Size)} "
            + $"at {Show(time)}. Times since the service started, at {Show(start)}, "
            + "are corrected to the clock's last setting in that run.";
        if (step.Run.IsStartInferred)
            text += " That start is inferred, and any earlier readings of the run are shown as they were stamped.";
        return new(time, step.Size, text);

        string Show(DateTimeOffset shown) => $"{TimeZoneInfo.ConvertTime(shown, zone):yyyy-MM-dd HH:mm}";
    }
}
