using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Tests.Conveyor;

internal static class Verdicts
{
    /// <summary>Each alarm raised, as "KIND SUBJECT".</summary>
    public static string[] Raised(this EngineRig rig) => [.. rig.Events.Where(e => e.Phase == Phase.Raised).Select(e => $"{e.Kind} {e.Subject}")];

    public static double Seconds(this MonitorEvent happened) => (happened.Time - EngineRig.Epoch).TotalSeconds;

    public static double Number(this MonitorEvent happened, string fact) => Assert.IsType<double>(happened.Facts[fact]);

    public static void AssertAlarms(this EngineRig rig, params string[] expected)
    {
        var story = string.Join('\n', rig.Events.Where(e => e.Kind != "item").Select(e => $"{e.Seconds():0.0} {e.Type} {e.Message}"));
        Assert.True(expected.SequenceEqual(rig.Raised()), $"expected [{string.Join(", ", expected)}] in:\n{story}");
        Assert.True(!rig.Engine.Board.ActiveAlarms.Any(), $"an alarm is still active after:\n{story}");
    }
}
