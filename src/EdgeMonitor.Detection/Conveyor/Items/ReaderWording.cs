using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>The messages and facts of a reader's <c>sensor</c> alarm.</summary>
internal static class ReaderWording
{
    public static Notice Dead(Line line, string location, Instant since, int items, string witness)
    {
        var what = $"has read nothing since {line.Sink.Describe(since)} while {items} items got past it to {witness}";
        return Fault(line, location, $"{what}; check the reader and its cable", since);
    }

    public static Notice NeverHeard(Line line, string location, long items)
    {
        var what = $"has never read anything, while the conveyor carried {Words.Count(items, "item")}";
        return Fault(line, location, $"{what}; check the reader, and its name in the configuration", since: null);
    }

    public static Notice ReadsAgain(Line line, string location) => About(line, location, "is reading items again");

    public static Notice WatchedAgain(Line line, string location, string explanation) =>
        About(line, location, $"is watched again: {explanation}");

    private static Notice Fault(Line line, string location, string what, Instant? since)
    {
        var notice = About(line, location, what);
        notice.Facts.Add("fault", "dead");
        notice.Facts.Add("since", since);
        return notice;
    }

    private static Notice About(Line line, string location, string what) =>
        new($"the reader at {location} on {line.Name} {what}", new() { { "conveyor", line.Name } });
}
