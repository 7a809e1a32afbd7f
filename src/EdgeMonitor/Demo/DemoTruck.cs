using System.Diagnostics;
using System.Text.Json.Nodes;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Demo;

/// <summary>
/// One delivery round with frozen goods, in which the unit stops and the driver restarts it. It makes signals and the
/// driver's two commands only; every event comes from the real engine.
/// </summary>
/// <param name="send">Carries out a command, as the driver's phone would.</param>
internal sealed class DemoTruck(int speed, Action<JsonObject> send) : ISource, IDisposable
{
    public const string Reference = "DEMO-1042";

    /// <summary>Plays the round in about a minute.</summary>
    public const int UsualSpeed = 400;

    // A fix stays fresh for longer than this.
    private const int StepSeconds = 5;
    private const int ReadingSeconds = 30;
    private const double SetPoint = SimulatedTrailer.SetPoint;

    // In minutes from when the unit is switched on.
    private const int Departure = 65;
    private const int Return = 395;
    private static readonly Period Loading = new(50, Departure);
    private static readonly Period Defrost = new(160, 176);
    private static readonly Period Failure = new(246, 312);
    private static readonly Period[] Stops =
    [
        new(95, 101),
        new(130, 138),
        new(200, 205),
        new(232, 239),
        new(335, 342),
        new(372, 378),
    ];

    private static readonly Position Depot = new(52.0705, 4.3007);
    private static readonly TimeSpan ShortestSleep = TimeSpan.FromMilliseconds(10);

    private readonly CancellationTokenSource _over = new();
    private readonly SimulatedTrailer _trailer = new();
    private readonly Random _noise = new(1);
    private double _drivenMinutes;

    public SimulatedTime Time { get; } = new(DateTimeOffset.UtcNow.AddMinutes(-Return));

    public string Place => "the simulation";

    /// <summary>Cancelled once the trip has ended.</summary>
    public CancellationToken Over => _over.Token;

    public GatewayOptions Configure(string dataFolder, int brokerPort, int httpPort) =>
        DemoSettings.For(
            this,
            new(dataFolder, brokerPort, httpPort),
            """
            temperature:
              - zone: trailer
                match: [front, back]
                equipment: reefer
                set_point: set-point
                in_service: { command: true }
                door: rear-door
            """
        );

    public void Run(SourceContext context)
    {
        context.Connected();
        var origin = context.Now;
        var pace = Stopwatch.StartNew();
        for (var seconds = 0; seconds <= Return * 60; seconds += StepSeconds)
        {
            context.Stopping.ThrowIfCancellationRequested();
            if (TimeSpan.FromSeconds((double)seconds / speed) - pace.Elapsed is var early && early > ShortestSleep)
                context.Wait(early);
            Time.MoveTo(seconds);
            foreach (var signal in Step(seconds, origin.AddSeconds(seconds)))
                context.Emit(signal);
            context.Flush();
            if (seconds == Departure * 60)
            {
                send(
                    new()
                    {
                        ["action"] = "start_trip",
                        ["reference"] = Reference,
                        ["set_point"] = SetPoint,
                        ["by"] = "Sam",
                    }
                );
            }
        }

        send(new() { ["action"] = "stop_trip", ["by"] = "Sam" });
        _over.Cancel();
        while (true)
            context.Wait(TimeSpan.FromSeconds(1));
    }

    public void Dispose() => _over.Dispose();

    private IEnumerable<Signal> Step(int seconds, Instant now)
    {
        const double StepMinutes = StepSeconds / 60.0;
        var minute = seconds / 60;
        var isOpen = Loading.Holds(minute) || Stops.Any(stop => stop.Holds(minute));
        _trailer.Step(StepMinutes, new(minute >= Loading.From, isOpen, Defrost.Holds(minute), Failure.Holds(minute)));
        if (minute >= Departure && !isOpen)
            _drivenMinutes += StepMinutes;
        yield return Signal.Located(now, new(Whereabouts(), Time.GetUtcNow()));
        if (seconds % ReadingSeconds != 0)
            yield break;
        yield return Signal.Edge(now, "rear-door", isOpen);
        yield return Signal.Reading(now, "set-point", SetPoint);
        yield return Signal.Reading(now, "front", Read(_trailer.Front));
        yield return Signal.Reading(now, "back", Read(_trailer.Back));
    }

    // A loop of about 100 km inland.
    private Position Whereabouts()
    {
        const double RadiusDegrees = 0.17;
        var angle = Math.Tau * _drivenMinutes / (Return - Departure);
        return new(
            Depot.Latitude - (RadiusDegrees * Math.Sin(angle) / 2),
            Depot.Longitude + (RadiusDegrees * (1 - Math.Cos(angle)))
        );
    }

    private double Read(double celsius) => Math.Round(celsius + (0.15 * (_noise.NextDouble() - 0.5)), 1);

    private readonly record struct Period(int From, int To)
    {
        public bool Holds(int minute) => minute >= From && minute < To;
    }
}
