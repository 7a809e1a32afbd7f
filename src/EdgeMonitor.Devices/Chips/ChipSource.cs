using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Chips;

/// <summary>
/// A chip that measures when it is told to. Nothing is kept from one measurement to the next, so no value can be stale.
/// </summary>
internal abstract record ChipSource(string Device, string Sensor, TimeSpan Interval) : IDecodedSource
{
    private const int FaultsBeforeReopening = 3;
    private const int Decimals = 2;

    public string Place => Device;

    public IEnumerable<ConfiguredSensor> Sensors => [new(Sensor, Interval)];

    /// <summary>The name of its humidity, if it measures that and it is wanted.</summary>
    public string? HumiditySensor { get; init; }

    public IEnumerable<string> AllNames => new[] { Sensor, HumiditySensor }.OfType<string>();

    public IDecoder CreateDecoder(ISignalSink sink, TimeZoneInfo zone) => new Decoder(this, sink);

    public void Run(SourceContext context)
    {
        using var chip = Open(context.Stopping);
        var decoder = new Decoder(this, context);
        context.Tap?.Opened();

        // A chip that has never measured is down at its first fault.
        var faultsLeft = 1;
        while (true)
        {
            var started = context.Now;
            var (reading, bytes) = chip.Measure();
            context.Tap?.Received(bytes);
            if (reading.Fault is not null && --faultsLeft == 0)
                throw new IOException($"{Sensor} on {Device}: {reading.Fault}");
            decoder.Report(reading, context.Now);
            if (reading.Fault is null)
            {
                faultsLeft = FaultsBeforeReopening;
                context.Connected();
            }

            context.Wait(started + Interval - context.Now);
        }
    }

    protected static string ReadSensor(ConfigReader config, string typeName) =>
        SourceOptions.ReadName(config, "sensor") ?? SourceOptions.ReadName(config, "name") ?? typeName;

    protected static TimeSpan ReadInterval(ConfigReader config) =>
        config.Duration("interval", TimeSpan.FromSeconds(1)) ?? TimeSpan.FromSeconds(10);

    protected abstract IChip Open(CancellationToken stopping);

    /// <summary>
    /// Reads a recorded measurement. The driver cannot do that, since it sleeps through each conversion.
    /// </summary>
    protected abstract ChipReading Decode(ReadOnlySpan<byte> bytes);

    private sealed class Decoder(ChipSource source, ISignalSink sink) : IDecoder
    {
        public void Feed(ReadOnlySpan<byte> bytes, Instant now) => Report(source.Decode(bytes), now);

        public void Report(ChipReading reading, Instant now)
        {
            if (reading.Fault is not null)
            {
                sink.Reject($"{source.Sensor}: {reading.Fault}");
                return;
            }

            sink.Emit(Signal.Reading(now, source.Sensor, Math.Round(reading.Celsius, Decimals), Measure.Celsius));
            if (source.HumiditySensor is { } humidity)
            {
                var percent = Math.Round(reading.HumidityPercent, Decimals);
                sink.Emit(Signal.Reading(now, humidity, percent, Measure.RelativeHumidity));
            }
        }
    }
}
