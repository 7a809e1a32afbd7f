using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <summary>Why an alarm on a plant should call nobody, as the value of its <c>suppressed_by</c>.</summary>
internal sealed class Excuses(Sight sight, EventSink sink)
{
    public const string OutsideHours = "hours";

    /// <summary>How often an alarm that is outside the working hours looks whether they have begun.</summary>
    public const double RecheckSeconds = 30;

    // A line is not running in the very minute in which its shift begins.
    private static readonly TimeSpan StartUp = TimeSpan.FromMinutes(5);

    /// <param name="wasOutsideHours">The alarm dates from before the shift.</param>
    public string? For(Segment segment, bool wasOutsideHours)
    {
        if ((sight.Explaining(segment.To) ?? sight.Explaining(segment.From)) is { } source)
            return source;
        if (segment.Line.Options.Hours is not { } hours)
            return null;
        if (!hours.Contains(sink.Calendar.ToLocal(sink.Now)))
            return OutsideHours;
        if (wasOutsideHours && !hours.Contains(sink.Calendar.ToLocal(sink.Now - StartUp)))
            return OutsideHours;
        return null;
    }
}
