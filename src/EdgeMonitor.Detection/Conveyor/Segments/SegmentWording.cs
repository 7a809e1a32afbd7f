using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>The messages and facts of the <c>item</c> and <c>speed</c> notes.</summary>
internal static class SegmentWording
{
    public const string ItemKind = "item";
    public const string SpeedKind = "speed";

    public static Notice NewSpeed(Segment segment, double beforeSeconds, double afterSeconds)
    {
        var change = $"now takes {Words.Duration(afterSeconds)} where it took {Words.Duration(beforeSeconds)}";
        Facts facts = new()
        {
            { "conveyor", segment.Line.Name },
            { "usual_s", afterSeconds },
            { "previous_s", beforeSeconds },
        };
        return new($"{segment.Name} on {segment.Line.Name} {change}; learned as the new speed", facts);
    }

    /// <param name="leftOut">The odd items since the last note.</param>
    public static Notice Odd(Segment segment, OddItems odd, int leftOut)
    {
        var since = segment.Drive.InstantOf(odd.Start);
        var what = Describe(segment, odd, segment.Line.Sink.Describe(since));
        if (odd.Count > 1)
            what += $", and held up {odd.Count - 1} more";
        if (leftOut > 0)
            what += $" ({leftOut} more odd since the last note)";

        var className = "lost";
        double? score = null;
        if (odd.Seconds is { } seconds)
        {
            className = odd.Class.Name();
            score = segment.Baseline.Score(seconds);
        }

        Facts facts = new()
        {
            { "conveyor", segment.Line.Name },
            { "class", className },
            { "item", odd.Item },
            { "items", odd.Count },
            { "since", since },
            { "duration_s", odd.Seconds },
            { "usual_s", segment.Baseline.MedianSeconds },
            { "score", score },
            { "not_noted", leftOut },
        };
        return new($"{segment.Name} on {segment.Line.Name}: {what}", facts);
    }

    private static string Describe(Segment segment, OddItems odd, string start)
    {
        var usual = $"the usual {Words.Duration(segment.Baseline.MedianSeconds)}";
        if (odd.Seconds is not { } seconds)
            return $"an item passed {segment.From} at {start} and was not seen at {segment.To} after {usual}";
        var took = $"took {Words.Duration(seconds)} from {start}, against {usual}";
        if (odd.Item is null)
            return $"an item {took}";
        return $"item {odd.Item} {took}";
    }
}
