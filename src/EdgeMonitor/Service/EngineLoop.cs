using System.Collections.Concurrent;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Handling;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Logging;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeMonitor.Service;

/// <summary>
/// The one thread that owns the engine. Everything else reaches it through the signal queue or <see cref="AskAsync"/>.
/// It never waits for the disk.
/// </summary>
internal sealed class EngineLoop : IDisposable
{
    /// <summary>Past this, a request is refused as busy.</summary>
    public const int MaxRequests = 64;

    // Judging so many signals takes longer than memory needs to deliver the next one's sensor.
    private const int ReadAheadSignals = 2;

    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(1);

    private readonly SignalQueue _queue;
    private readonly Journal _journal;
    private readonly GatewayClock _clock;
    private readonly ILogger _logger;
    private readonly Func<IEnumerable<SourceHealth>> _sources;
    private readonly ConcurrentQueue<Action> _requests = [];
    private readonly UnusedSignals _unused;
    private readonly StoreWatch _storeWatch;
    private readonly TimeWatch _timeWatch;
    private readonly SirenButtons _buttons;
    private BackgroundLearner _learner = new();
    private SourceWatch _sourceWatch;
    private GatewayOptions _options;
    private Instant _nextTick;
    private long _progressAt = TimeProvider.System.GetTimestamp();
    private volatile bool _haveSourcesChanged;
    private volatile bool _isStopping;

    public EngineLoop(
        GatewayOptions options,
        SignalQueue queue,
        Journal journal,
        GatewayClock clock,
        ILogger<EngineLoop> logger,
        Func<IEnumerable<SourceHealth>> sources
    )
    {
        _options = options;
        _queue = queue;
        _journal = journal;
        _clock = clock;
        _logger = logger;
        _sources = sources;
        _unused = new(news => logger.News(LogLevel.Warning, news));
        _storeWatch = new(journal);
        _timeWatch = new(clock, journal.LastClock?.Wall);
        HistoryWriter = new(journal, clock);
        Recorder = new(journal, clock, logger)
        {
            Gateway = options.Gateway,
            IsClockSynced = GatewayClock.IsSynchronised(),
        };
        Alarms = new(Recorder.Add) { RemindEvery = options.RemindEvery };
        _buttons = new(Alarms) { Sirens = options.Sirens };
        Alarms.Restore(journal.Alarms.Select(alarm => alarm.Record));
        Engine = StartEngine(options, journal.LoadState(), _learner);
        Recorder.Locate = () => Engine.Sink.Position;
        _sourceWatch = new(Engine, sources);
        _nextTick = clock.Now;
        HasBelts = options.Detection.Conveyors.Lines.Any(line => line.Eyes.Count > 0);
        Alarms.ResumeReminders(Engine.Sink);
        _timeWatch.ReportOff(Engine);
    }

    /// <summary>Raised on the engine's thread about once a second, and so only while it makes progress.</summary>
    public event Action? Ticked;

    public Engine Engine { get; private set; }

    public AlarmManager Alarms { get; }

    public Recorder Recorder { get; }

    public HistoryWriter HistoryWriter { get; }

    public long UnusedSignals => _unused.Total;

    /// <summary>A conveyor is configured, or one has shown itself by its items.</summary>
    public bool HasBelts { get; private set; }

    public TimeSpan Stalled => _timeWatch.Stalled;

    public TimeSpan SinceProgress => TimeProvider.System.GetElapsedTime(Volatile.Read(ref _progressAt));

    /// <summary>
    /// Runs work on the engine's thread. Any events that it makes are committed before the task completes.
    /// </summary>
    public Task<T> AskAsync<T>(Func<T> work)
    {
        if (_requests.Count < MaxRequests)
            return Enqueue(work);
        return Busy<T>();
    }

    /// <summary>
    /// Swaps in a configuration, whole or not at all. New rules take over the old engine's state, as after a restart.
    /// It is never refused as busy: one reload runs at a time, which is its bound.
    /// </summary>
    public Task ReconfigureAsync(GatewayOptions options) => Enqueue(() => Reconfigure(options));

    /// <summary>Carries out an operator's command, and returns the alarms that it changed.</summary>
    public Task<IReadOnlyList<AlarmRecord>> ActAsync(AlarmCommand command) =>
        AskAsync(() => Alarms.Act(command, Engine.Sink));

    /// <summary>Starts or ends a trip. Throws <see cref="FormatException"/> with why it cannot.</summary>
    public Task ActOnTripAsync(TripCommand command) =>
        AskAsync(() =>
        {
            Engine.Temperature.Act(command);
            return true;
        });

    /// <summary>For any thread: a source has connected or failed.</summary>
    public void NoteSourceChange()
    {
        _haveSourcesChanged = true;
        _queue.Wake();
    }

    /// <summary>
    /// Returns after <see cref="Stop"/>, with everything given to the journal. A fault leaves the stored state as it
    /// was.
    /// </summary>
    public void Run()
    {
        try
        {
            while (!_isStopping)
                Step(Instant.Min(Engine.NextDeadline, _nextTick) - _clock.Now);
            Finish();
        }
        finally
        {
            _isStopping = true;
            _queue.Close();
        }
    }

    /// <summary>Handles what has arrived and what is due, after waiting at most this long for either.</summary>
    public void Step(TimeSpan patience)
    {
        var arrivals = _queue.Take(patience);
        _timeWatch.FollowWallClock(Engine);
        Process(arrivals);

        // Before time moves on, so that no deadline blames a sensor for its source.
        var isTick = arrivals.CompleteUntil >= _nextTick;
        if (_haveSourcesChanged || isTick)
        {
            _haveSourcesChanged = false;
            _sourceWatch.Update();
        }

        Engine.AdvanceTo(Instant.Max(arrivals.CompleteUntil, Engine.Sink.Now));
        Recorder.Commit();
        while (_requests.TryDequeue(out var request))
            request();
        if (isTick)
            Tick();
    }

    /// <summary>Takes the last signals, and hands the journal all that is still in memory.</summary>
    public void Finish()
    {
        Step(TimeSpan.Zero);
        HistoryWriter.WriteReadings();
        HistoryWriter.SaveState(Engine);
    }

    public void Stop()
    {
        _isStopping = true;
        _queue.Wake();
    }

    public void Dispose() => _learner.Dispose();

    private static Task<T> Busy<T>() => Task.FromException<T>(new TimeoutException("the service is busy or stopping"));

    private Task<T> Enqueue<T>(Func<T> work)
    {
        if (_isStopping)
            return Busy<T>();
        TaskCompletionSource<T> answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
        _requests.Enqueue(() =>
        {
            try
            {
                var result = work();
                Recorder.Commit(() => answer.SetResult(result));
            }
            catch (Exception error)
            {
                answer.SetException(error);
            }
        });
        _queue.Wake();
        return answer.Task;
    }

    /// <summary>Returns whether the engine was replaced.</summary>
    private bool Reconfigure(GatewayOptions options)
    {
        var hasNewRules =
            options.DetectionFingerprint != _options.DetectionFingerprint
            || !options.LiveDetection.Temperature.Expected.SequenceEqual(_options.LiveDetection.Temperature.Expected);
        if (hasNewRules)
        {
            var learner = new BackgroundLearner();
            Engine = StartEngine(options, Engine.SaveState(), learner);
            _learner.Dispose();
            _learner = learner;
            _sourceWatch = new(Engine, _sources);
            _haveSourcesChanged = true;
        }

        _options = options;
        _journal.Options = options.Store;
        Alarms.RemindEvery = options.RemindEvery;
        _buttons.Sirens = options.Sirens;
        Recorder.Gateway = options.Gateway;
        return hasNewRules;
    }

    private void Process(in Arrivals arrivals)
    {
        var signals = arrivals.Signals;
        if (arrivals.Stall is { } stall)
        {
            for (; signals is [var first, ..] && first.Arrival <= stall.From; signals = signals[1..])
                Process(first.Signal, first.Arrival);
            _timeWatch.SkipStall(Engine, stall);
        }

        for (var index = 0; index < signals.Length; index++)
        {
            if (index + ReadAheadSignals < signals.Length)
                ReadAhead(signals[index + ReadAheadSignals].Signal);
            Process(signals[index].Signal, signals[index].Arrival);
        }
    }

    private void ReadAhead(in Signal signal)
    {
        if (signal.Kind == SignalKind.Reading)
            Engine.Temperature.ReadAhead(signal.Subject);
    }

    private void Process(in Signal signal, Instant arrival)
    {
        var sink = Engine.Sink;
        if (sink.Outages.HasAny && sink.Outages.IsAway(signal.Source))
            _sourceWatch.Hear(signal.Source!);
        if (!Engine.Process(signal, Instant.Max(arrival, sink.Now)) && !_buttons.Observe(signal, sink))
            _unused.Count(signal);
        if (signal.Kind == SignalKind.Reading && Engine.Temperature.LatestReading is var (sensor, value))
            HistoryWriter.Add(sensor, Engine.Temperature.LatestTime, value, sink.Calendar);
    }

    private void Tick()
    {
        _nextTick = Engine.Sink.Now + TickInterval;
        Recorder.IsClockSynced = GatewayClock.IsSynchronised();
        _clock.ChooseSource(Recorder.IsClockSynced, Engine.Sink.Fixes.ClockOffset);
        _timeWatch.FollowWallClock(Engine);
        HasBelts = Engine.Conveyors.Lines.Any(line => line.Segments.Count > 0);
        _storeWatch.Update(Engine.Sink);
        _timeWatch.ReportStalls(Engine.Sink);
        Alarms.Tick(Engine.Sink);
        Recorder.Commit();
        HistoryWriter.Tick(Engine);
        Volatile.Write(ref _progressAt, TimeProvider.System.GetTimestamp());
        Ticked?.Invoke();
    }

    private Engine StartEngine(
        GatewayOptions options,
        IEnumerable<KeyValuePair<string, byte[]>> state,
        BackgroundLearner learner
    )
    {
        var engine = new Engine(options.LiveDetection, Alarms.Take, _ => [new HealthAlarms()], learner);
        engine.Sink.Calendar.Offset = _clock.WallOffset;
        engine.Sink.SaveRequested = HistoryWriter.SaveSoon;
        var now = _clock.Now;
        foreach (var failure in engine.Restore(state, Alarms.Records, now))
            _logger.News(LogLevel.Warning, failure);
        if (engine.Temperature.WantsHistory)
            HistoryLearner.Teach(engine, options.DataFolder, _journal.LastClock?.At ?? now, _logger);
        engine.AdvanceTo(now);
        _journal.AddRules(RuleText.Write(engine.Temperature.RulesInForce), _clock.Mark);
        engine.Temperature.RulesChanged += () => StoreChangeOfRules(engine);
        return engine;
    }

    // At once, so that the trip outlasts a power cut, and its ticket is whole as soon as it has ended.
    private void StoreChangeOfRules(Engine engine)
    {
        var now = engine.Sink.Now;
        _journal.AddRules(RuleText.Write(engine.Temperature.RulesInForce), new(now, engine.Sink.Calendar.ToUtc(now)));
        HistoryWriter.WriteReadings();
        HistoryWriter.SaveUrgent();
    }
}
