using System.Runtime.InteropServices;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Sources;

/// <summary>How a source is doing. <paramref name="Problem"/> says why it is not connected.</summary>
internal sealed record SourceHealth(
    string Name,
    string Type,
    string Place,
    bool IsConnected,
    Instant Since,
    string? Problem,
    long Signals,
    long Rejected
);

/// <summary>
/// A running source's view of the service, for use on the source's own thread. Signals are handed over in batches, so a
/// source calls <see cref="Flush"/> before it blocks; <see cref="Wait"/> and the links do that themselves.
/// </summary>
internal sealed class SourceContext(SourceOptions options, ISourceHost host, CancellationToken stopping) : ISignalSink
{
    private const int BatchSize = 2048;

    private readonly List<Signal> _batch = [];
    private readonly Throttle _rejections = new(burst: 5, TimeSpan.FromMinutes(1));
    private readonly Throttle _changes = new(burst: 10, TimeSpan.FromMinutes(5));
    private readonly Throttle _passedOver = new(burst: 3, TimeSpan.FromHours(1));
    private readonly DeviceClock _deviceClock = new();
    private volatile SourceHealth _state = new(
        options.Name,
        options.Type,
        options.Source.Place,
        IsConnected: false,
        host.Now,
        null,
        0,
        0
    );
    private long _signals;
    private long _rejected;
    private bool _warnedOfClock;

    public CancellationToken Stopping => stopping;

    public Instant Now => host.Now;

    public TimeZoneInfo Zone => host.Zone;

    public ITap? Tap => host.Tap;

    /// <summary>Safe to read from any thread.</summary>
    public SourceHealth Health =>
        _state with
        {
            Signals = Volatile.Read(ref _signals),
            Rejected = Volatile.Read(ref _rejected),
        };

    public void Emit(in Signal signal)
    {
        _batch.Add(signal with { Source = options.Name });
        if (_batch.Count == BatchSize)
            Flush();
    }

    public void Flush()
    {
        if (_batch.Count == 0)
            return;
        host.Deliver(CollectionsMarshal.AsSpan(_batch));
        Volatile.Write(ref _signals, _signals + _batch.Count);
        _batch.Clear();
    }

    /// <summary>Sleeps, and throws <see cref="OperationCanceledException"/> when the source is to stop.</summary>
    public void Wait(TimeSpan span)
    {
        Flush();
        if (span > TimeSpan.Zero)
            stopping.WaitHandle.WaitOne(span);
        stopping.ThrowIfCancellationRequested();
    }

    public void Reject(string reason)
    {
        Volatile.Write(ref _rejected, _rejected + 1);
        if (Tap is { } tap)
            tap.Rejected(reason);
        else if (_rejections.Pass(reason, Now) is { } message)
            host.Warn($"source {options.Name}: bad input: {message}");
    }

    public void PassOver(string what)
    {
        if (Tap is { } tap)
            tap.Remark($"passed over {what}");
        else if (_passedOver.Pass(what, Now) is { } message)
            host.Info($"source {options.Name}: passed over {message}");
    }

    public void Remark(string detail) => Tap?.Remark(detail);

    public Instant FromDeviceClock(Instant unixTime)
    {
        var now = Now;
        var placed = _deviceClock.Place(unixTime, now, host.WallOffset);
        if (placed is null && !_warnedOfClock)
        {
            _warnedOfClock = true;
            Warn("its clock or the gateway's is not set, so times of arrival are used instead of its own");
        }

        return placed ?? now;
    }

    /// <summary>A source calls this once its device is open.</summary>
    public void Connected()
    {
        if (_state.IsConnected)
            return;
        _state = _state with { IsConnected = true, Since = Now, Problem = null };
        host.ConnectionChanged();
        Info($"reading {_state.Place}");
    }

    /// <summary>Logs a problem once, however many attempts it spoils.</summary>
    public void Failed(string problem)
    {
        var before = _state;
        _state = before with
        {
            IsConnected = false,
            Since = before.IsConnected ? Now : before.Since,
            Problem = problem,
        };
        if (before.IsConnected)
            host.ConnectionChanged();
        if (problem == before.Problem)
            return;
        if (problem.EndsWith('?'))
            Warn($"{problem} (will keep trying)");
        else
            Warn($"{problem}; will keep trying");
    }

    /// <summary>Logs a change of state, at a limited rate.</summary>
    public void Info(string message) => Log(host.Info, message);

    public void Warn(string message) => Log(host.Warn, message);

    private void Log(Action<string> write, string message)
    {
        if (_changes.Pass(message, Now) is { } passed)
            write($"source {options.Name}: {passed}");
    }
}
