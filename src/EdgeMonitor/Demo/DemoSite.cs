using System.Diagnostics;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Demo;

/// <summary>The demo's one source. It makes signals only; every event comes from the real engine.</summary>
internal sealed class DemoSite(int speed) : ISource
{
    private static readonly TimeSpan ShortestSleep = TimeSpan.FromMilliseconds(20);

    public int Speed => speed;

    public SimulatedTime Time { get; } = new(DateTimeOffset.UtcNow);

    public string Place => "the simulation";

    public GatewayOptions Configure(string dataFolder, int brokerPort, int httpPort) =>
        DemoSettings.For(
            this,
            new(dataFolder, brokerPort, httpPort),
            $$"""
            temperature:
              - match: "freezer-*"
                limits: [{ above: -15, for: 10m }]
            conveyors:
              - { name: infeed, eyes: [{{string.Join(", ", SimulatedBelt.Eyes)}}] }
            """
        );

    public void Run(SourceContext context)
    {
        context.Connected();
        var origin = context.Now;
        var pace = Stopwatch.StartNew();
        using IEnumerator<Signal> room = SimulatedColdRoom.Readings().GetEnumerator(),
            belt = SimulatedBelt.Edges().GetEnumerator();
        room.MoveNext();
        belt.MoveNext();
        while (true)
        {
            var next = room.Current.Time <= belt.Current.Time ? room : belt;
            var seconds = next.Current.Time.Seconds;
            context.Stopping.ThrowIfCancellationRequested();
            if (TimeSpan.FromSeconds(seconds / speed) - pace.Elapsed is var early && early > ShortestSleep)
                context.Wait(early);
            Time.MoveTo(seconds);
            context.Emit(next.Current with { Time = origin.AddSeconds(seconds) });
            context.Flush();
            next.MoveNext();
        }
    }
}
