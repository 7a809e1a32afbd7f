using System.Collections.Concurrent;
using System.Device.Gpio;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;

namespace EdgeMonitor.Devices.Gpio;

/// <summary>Photo-eyes and contacts on GPIO lines.</summary>
internal sealed record GpioSource(string? Chip, TimeSpan Debounce, IReadOnlyList<GpioInput> Inputs) : ISource
{
    // Past this bound edges are counted as bad input, and the next poll puts the level right.
    private const int MaxQueuedEdges = 4096;

    // The library's edge events can be lost or stop for good, so the levels are read as well.
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    public static SourceType Type { get; } = new("gpio", Read) { PlaceKey = "chip", FixedNode = "/dev/gpiochip0" };

    public Func<string?, GpioDriver> OpenDriver { get; init; } = GpioChips.Open;

    public string Place => Chip is null ? "GPIO" : $"GPIO chip {Chip}";

    public static GpioSource Read(ConfigReader config)
    {
        HashSet<int> pins = [];
        HashSet<string> names = [];
        var inputs = config.List("pins", entry =>
        {
            var input = GpioInput.Read(entry);
            if (input.Pin >= 0 && !pins.Add(input.Pin))
                entry.Error("pin", $"pin {input.Pin} is listed twice");
            if (input.Name.Length > 0 && !names.Add(input.Name))
                entry.Error(null, $"'{input.Name}' is listed twice");
            return input;
        });
        if (inputs.Count == 0)
            config.Error("pins", "list at least one, as in { eye: pe1, pin: 17 }");
        return new(config.Text("chip"), config.Duration("debounce") ?? TimeSpan.FromMilliseconds(10), inputs);
    }

    public void Run(SourceContext context)
    {
        // Not disposed of: a callback can still be under way when the controller has closed.
        var edges = new BlockingCollection<(int Input, bool IsOn, Instant At)>(MaxQueuedEdges);
        var overflowed = 0;
        using var controller = new GpioController(OpenDriver(Chip));
        var debouncers = new Debouncer[Inputs.Count];
        foreach (var (index, input) in Inputs.Index())
        {
            controller.OpenPin(input.Pin, input.Mode);

            // This runs on the library's thread, where an exception would end all events for the line.
            controller.RegisterCallbackForPinValueChangedEvent(
                input.Pin,
                PinEventTypes.Rising | PinEventTypes.Falling,
                (_, edge) =>
                {
                    var isOn = (edge.ChangeType == PinEventTypes.Rising) == (input.OnLevel == PinValue.High);
                    if (!edges.TryAdd((index, isOn, context.Now)))
                    {
                        Interlocked.Increment(ref overflowed);
                    }
                }
            );

            // An eye that is already blocked will give no edge.
            debouncers[index] = new(IsOn(index), Debounce);
            context.Emit(Signal.Edge(context.Now, input.Name, debouncers[index].Level));
        }

        context.Connected();
        for (var nextPoll = context.Now + PollInterval; ; )
        {
            context.Flush();
            var wakeAt = debouncers.Aggregate(nextPoll, (first, debouncer) => Instant.Min(first, debouncer.Deadline));
            var waitMilliseconds = Math.Max(0, Math.Ceiling((wakeAt - context.Now).TotalMilliseconds));
            var now = TakeEdge((int)waitMilliseconds);
            if (now < nextPoll)
                continue;
            nextPoll = now + PollInterval;
            for (var index = 0; index < Inputs.Count && edges.Count == 0; index++)
                debouncers[index].See(IsOn(index), now);
            if (Interlocked.Exchange(ref overflowed, 0) is > 0 and var lost)
                context.Reject($"{lost} edges came faster than they could be read; is a line floating?");
        }

        bool IsOn(int index) => controller.Read(Inputs[index].Pin) == Inputs[index].OnLevel;

        // Returns the time up to which the lines are now known.
        Instant TakeEdge(int waitMilliseconds)
        {
            if (edges.TryTake(out var edge, waitMilliseconds, context.Stopping))
            {
                SettleAll(edge.At);
                debouncers[edge.Input].See(edge.IsOn, edge.At);
                return edge.At;
            }

            var now = context.Now;
            SettleAll(now);
            return now;
        }

        void SettleAll(Instant now)
        {
            for (var index = 0; index < Inputs.Count; index++)
            {
                if (debouncers[index].Settle(now) is { } at)
                    context.Emit(Signal.Edge(at, Inputs[index].Name, debouncers[index].Level));
            }
        }
    }
}
