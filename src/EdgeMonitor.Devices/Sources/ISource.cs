using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Sources;

/// <param name="Interval">How often it is read; null where the device decides when to send.</param>
internal sealed record ConfiguredSensor(string Name, TimeSpan? Interval)
{
    public Measure Measure { get; init; }
}

/// <summary>A configured device.</summary>
internal interface ISource
{
    /// <summary>Where the device is, for messages: a port, an address or a chip.</summary>
    string Place { get; }

    /// <summary>The sensors that its configuration names, which are therefore expected to report.</summary>
    IEnumerable<ConfiguredSensor> Sensors => [];

    /// <summary>Every sensor, contact and eye that it can give; null where the device brings its own names.</summary>
    IEnumerable<string>? AllNames => null;

    /// <summary>
    /// Serves one connection, on a thread of its own, until it is cancelled. It throws when the device fails, with a
    /// message for a technician, and is then called again after a pause. Returning asks for a quiet reconnection.
    /// </summary>
    void Run(SourceContext context);
}

/// <summary>Where a decoder puts what it finds.</summary>
internal interface ISignalSink
{
    void Emit(in Signal signal);

    /// <summary>Counts input that could not be used, and logs the reason at a limited rate.</summary>
    void Reject(string reason);

    /// <summary>Logs trouble that the device reports.</summary>
    void Warn(string message);

    /// <summary>Logs, at a limited rate, sound input that is left out on purpose.</summary>
    void PassOver(string what) => Remark($"passed over {what}");

    /// <summary>A detail that only someone probing the device wants.</summary>
    void Remark(string detail);

    /// <summary>Places a time from the device's own clock on the engine's timeline.</summary>
    Instant FromDeviceClock(Instant unixTime);
}

/// <summary>What sources need from the program that runs them. It is called from every source's thread.</summary>
internal interface ISourceHost
{
    Instant Now { get; }

    /// <summary>The wall clock minus <see cref="Now"/>.</summary>
    TimeSpan WallOffset { get; }

    TimeZoneInfo Zone { get; }

    ITap? Tap => null;

    /// <summary>Hands signals to the engine, waiting while its queue is full.</summary>
    void Deliver(ReadOnlySpan<Signal> signals);

    /// <summary>A source has connected or failed.</summary>
    void ConnectionChanged() { }

    void Info(string message);

    void Warn(string message);
}
