using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>The message and facts of the <c>capacity</c> note.</summary>
internal static class CapacityWording
{
    public static Notice Of(string conveyor, Bound bound, string location, long times)
    {
        var what = bound switch
        {
            Bound.Items =>
                $"is following more than {ItemPlant.MaxItems:N0} items, and forgets the oldest after {location}",
            _ => $"has {LineOptions.MaxSegments:N0} segments, and does not watch any more",
        };
        Facts facts = new() { { "conveyor", conveyor }, { "times", times } };
        return new($"{conveyor} {what} ({Words.Count(times, "time")} so far)", facts);
    }
}
