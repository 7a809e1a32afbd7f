using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Plants;

/// <summary>The messages and facts of a running input's <c>sensor</c> alarm.</summary>
internal static class PlantWording
{
    public static Notice RunningFailed(Line line, string contact, Instant since)
    {
        var what = $"has been off since {line.Sink.Describe(since)} while items keep moving";
        var notice = About(line, contact, $"{what}; it is ignored until it comes on, so check its wiring");
        notice.Facts.Add("fault", "dead");
        notice.Facts.Add("since", since);
        return notice;
    }

    public static Notice RunningAgain(Line line, string contact) => About(line, contact, "is on again");

    private static Notice About(Line line, string contact, string what) =>
        new($"the running input {contact} of {line.Name} {what}", new() { { "conveyor", line.Name } });
}
