using System.Collections.Concurrent;
using EdgeMonitor.Configuration;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.Handling;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Logging;
using EdgeMonitor.Records.Storage;

namespace EdgeMonitor.Service;

/// <summary>The one thread that owns the engine. Everything else reaches it through the signal queue or <see cref="AskAsync"/>.</summary>
internal sealed class EngineLoop : IDisposable
{
    // Past this, a request is refused as busy.
    private const int MaxRequests = 64;
    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(1);

    private readonly SignalQueue _queue;
    private readonly Journal _journal;
    private readonly GatewayClock _clock;
    private readonly ServiceLog _log;
    private readonly Func<IEnumerable<SourceHealth>> _sources;
    private readonly ConcurrentQueue<Action> _requests = [];
    private readonly UnusedSignals _unused;
    private readonly BackgroundLearner _learner = new();
    private GatewayOptions _options;
    private HealthWatch _health;
    private long _progressAt = TimeProvider.System.GetTimestamp();
    private volatile bool _isStopping;

    public EngineLoop(GatewayOptions options, SignalQueue queue, Journal journal, GatewayClock clock, ServiceLog log, Func<IEnumerable<SourceHealth>> sources)
    {
        (_options, _queue, _journal, _clock, _log, _sources) = (options, queue, journal, clock, log, sources);
        Recorder = new(journal, clock, log) { Gateway = options.Gateway, IsClockSynced = GatewayClock.IsSynchronised() };
        Desk = new(Recorder.Add) { RemindEvery = options.RemindEvery };
        Desk.Restore(journal.Alarms.Select(alarm => alarm.Record));
        (Archivist, _unused) = (new(journal, clock), new(log.Warn));
        (Engine, _health) = StartEngine(journal.LoadState());
        Desk.ResumeReminders(Engine.Board);
    }

    /// <summary>Raised on the engine's thread about once a second, and so only while it makes progress.</summary>
    public event Action? Ticked;

    public Engine Engine { get; private set; }

    public AlarmDesk Desk { get; }

    public Recorder Recorder { get; }

    public Archivist Archivist { get; }

    public long UnusedSignals => _unused.Total;

    public TimeSpan SinceProgress => TimeProvider.System.GetElapsedTime(Volatile.Read(ref _progressAt));

    /// <summary>Runs work on the engine's thread. Any events that it makes are committed before the task completes.</summary>
    public Task<T> AskAsync<T>(Func<T> work)
    {
        if (_requests.Count >= MaxRequests || _isStopping)
            return Task.FromException<T>(new TimeoutException("the service is busy or stopping"));
        TaskCompletionSource<T> answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
        _requests.Enqueue(() =>
        {
            try
            {
                var result = work();
                Recorder.Commit();
                answer.SetResult(result);
            }
            catch (Exception error)
            {
                answer.SetException(error);
            }
        });
        _queue.Wake();
        return answer.Task;
    }

    /// <summary>For the engine's thread. New rules take over the old engine's state, as after a restart.</summary>
    public bool Reconfigure(GatewayOptions options)
    {
        var hasNewRules = options.DetectionFingerprint != _options.DetectionFingerprint;
        (_options, _journal.Options, Desk.RemindEvery, Recorder.Gateway) = (options, options.Store, options.RemindEvery, options.Gateway);
        if (hasNewRules)
            (Engine, _health) = StartEngine(Engine.SaveState());
        return hasNewRules;
    }

    /// <summary>Returns after <see cref="Stop"/>, with everything written. A fault leaves the stored state as it was.</summary>
    public void Run()
    {
        try
        {
            var nextTick = _clock.Now;
            for (var isLast = false; !isLast;)
            {
                isLast = _isStopping;
                var arrived = _queue.Take(isLast ? TimeSpan.Zero : Instant.Min(Engine.NextDeadline, nextTick) - _clock.Now, out var now);
                _health.FollowWallClock(_clock);
                foreach (ref readonly var entry in arrived)
                    Process(entry.Signal, entry.Arrival);
                Engine.AdvanceTo(now);
                Recorder.Commit();
                while (_requests.TryDequeue(out var request))
                    request();
                if (now < nextTick)
                    continue;
                nextTick = now + TickInterval;
                Tick();
            }

            Archivist.WriteReadings();
            Archivist.SaveState(Engine);
        }
        finally
        {
            _isStopping = true;
            _queue.Close();
        }
    }

    public void Stop()
    {
        _isStopping = true;
        _queue.Wake();
    }

    public void Dispose()
    {
        _learner.Dispose();
        Archivist.Dispose();
    }

    private void Process(in Signal signal, Instant arrival)
    {
        if (!Engine.Process(signal, Instant.Max(arrival, Engine.Board.Now)))
            _unused.Count(signal);
        if (signal.Kind == SignalKind.Reading && Engine.Temperature.LatestReading is var (sensor, value))
            Archivist.Add(sensor, signal.Time, value, Engine.Board.Calendar);
    }

    private void Tick()
    {
        Recorder.IsClockSynced = GatewayClock.IsSynchronised();
        Desk.Tick(Engine.Board);
        Recorder.Commit();
        Archivist.Tick(Engine);
        Volatile.Write(ref _progressAt, TimeProvider.System.GetTimestamp());
        Ticked?.Invoke();
    }

    private (Engine, HealthWatch) StartEngine(IEnumerable<KeyValuePair<string, byte[]>> state)
    {
        HealthWatch? health = null;
        _learner.Abandon();
        var engine = new Engine(_options.Detection, Desk.Take, board => [health = new(board, _journal, _sources)], _learner);
        engine.Board.Calendar.Offset = _clock.WallOffset;
        engine.Board.SaveRequested = Archivist.SaveSoon;
        List<ActiveAlarm> active = [.. Desk.Records.Where(alarm => alarm.IsActive).Select(alarm => new ActiveAlarm(alarm.Kind, alarm.Subject, alarm.Severity, alarm.RaisedAt)
        {
            IsOfConveyor = alarm.Facts["conveyor"] is not null,
            IsOfZone = alarm.Subject.Equals(alarm.Facts["zone"]) && !alarm.Subject.Equals(alarm.Facts["sensor"]),
        })];
        foreach (var failure in engine.Restore(state, active, _clock.Now))
            _log.Warn(failure);
        return (engine, health!);
    }
}
