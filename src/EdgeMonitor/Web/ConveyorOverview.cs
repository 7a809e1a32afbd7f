using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Conveyor;
using EdgeMonitor.Detection.Conveyor.Plants;
using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Web;

/// <summary>The conveyors' part of the <see cref="Overview"/>.</summary>
internal static class ConveyorOverview
{
    private const int MaxSegmentsShown = 200;

    public static JsonArray Of(ConveyorMonitor conveyors)
    {
        var lines = conveyors.Plants.SelectMany(plant => plant.Lines, (plant, line) => (Plant: plant, Line: line));
        return Json.Array(lines.Where(each => each.Line.Segments.Count > 0), each => Describe(each.Plant, each.Line));
    }

    private static JsonObject Describe(Plant plant, Line line)
    {
        IEnumerable<Segment> shown = line.Segments;
        if (line.Segments.Count > MaxSegmentsShown)
            shown = shown.OrderByDescending(segment => (segment.IsBlocked, segment.Days.Today.Importance));
        var heads = plant.Blockages.All.Select(blockage => blockage.Head).ToHashSet();
        return new()
        {
            ["name"] = line.Name,
            ["plant"] = plant.Lines[0].Name,
            ["stopped"] = plant.Stops.IsStopped,
            ["segments"] = Json.Array(shown.Take(MaxSegmentsShown), segment =>
                Describe(segment, heads.Contains(segment))
            ),
        };
    }

    private static string StateOf(Segment segment) =>
        segment switch
        {
            { Flow: Flow.Queueing } => "queueing",
            { Flow: Flow.Blocked } => "blocked",
            { IsLearned: true } => "clear",
            _ => "learning",
        };

    private static JsonObject Describe(Segment segment, bool isHead) =>
        new()
        {
            ["name"] = segment.Name,
            ["from"] = segment.From,
            ["to"] = segment.To,
            ["state"] = StateOf(segment),
            ["head"] = isHead && segment.IsBlocked,
            ["in_use"] = segment.IsInUse,
            ["running"] = segment.Drive.IsRunning,
            ["waiting"] = segment.Waiting,
            ["usual_s"] = Json.Number(segment.UsualSeconds),
            ["items"] = segment.Days.Today.Items,
            ["outliers"] = segment.Days.Today.Outliers,
            ["importance"] = Json.Number(segment.Days.Today.Importance, 1),
        };
}
