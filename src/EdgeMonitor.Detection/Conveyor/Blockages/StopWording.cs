using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Blockages;

/// <param name="Line">The first conveyor of the plant, after which the alarm is named.</param>
internal sealed record Stop(Line Line, Instant Since, int Items, IReadOnlyList<Segment> Segments);

/// <summary>The messages and facts of the <c>stop</c> alarm.</summary>
internal static class StopWording
{
    public static Notice Stopped(Stop stop)
    {
        var seconds = SecondsUntil(stop, stop.Line.Sink.Now);
        var still = $"nothing has moved for {Words.Duration(seconds)} since {Start(stop)}";
        var load = $"{Words.Count(stop.Items, "item")} under way on {Words.Count(stop.Segments.Count, "segment")}";
        var advice = "unless it is planned, check the drive and the sensors' connection";
        return new($"{stop.Line.Name} has stopped as a whole: {still}, with {load}; {advice}", FactsOf(stop, seconds));
    }

    public static Notice Over(Stop stop, Instant end, Reprieve? reprieve)
    {
        var seconds = SecondsUntil(stop, end);
        var facts = FactsOf(stop, seconds);
        if (reprieve is not { } reason)
        {
            return new(
                $"{stop.Line.Name} is moving again; it stood for {Words.Duration(seconds)} from {Start(stop)}",
                facts
            );
        }
        var explanation = BlockageWording.Explain(reason);
        facts.Add("explanation", explanation);
        return new($"{stop.Line.Name} is not known to have stopped: {explanation}", facts);
    }

    private static string Start(Stop stop) => stop.Line.Sink.Describe(stop.Since);

    private static double SecondsUntil(Stop stop, Instant end) => Math.Max(0, end.SecondsSince(stop.Since));

    private static Facts FactsOf(Stop stop, double seconds) =>
        new()
        {
            { "conveyor", stop.Line.Name },
            { "since", stop.Since },
            { "duration_s", seconds },
            { "items", stop.Items },
            { "segments", stop.Segments.Select(segment => segment.Name) },
        };
}
