using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.Groups;
using EdgeMonitor.Import;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Logging;

namespace EdgeMonitor.Replaying;

/// <summary>Runs the engine over recorded files, in the files' time. Several files are merged by time.</summary>
internal sealed class Replay(
    DetectionOptions options,
    Action<MonitorEvent> sink,
    Action<string> tell,
    Action<double> progress
)
{
    private const int SignalsPerProgress = 1 << 16;

    private readonly List<SignalFile> _files = [];
    private readonly SortedDictionary<string, long> _eventCounts = new(StringComparer.Ordinal);
    private readonly List<string> _warnings = [];
    private readonly UnusedSignals _unused = new(tell);
    private long _signals;
    private long _stepsBack;
    private int _unlimitedSensors;
    private Instant _first = Instant.Never;
    private Instant _last = new(long.MinValue / 2);

    public IEnumerable<string> Understood => _files.Select(file => file.Understood);

    /// <summary>What the files hold that was not read, or may have been read wrongly, a sentence for each.</summary>
    public IEnumerable<string> LeftOut =>
        _warnings.Concat(Guesses).Concat(_files.SelectMany(SignalFileWording.LeftOut));

    /// <summary>A warning for each file in which something was taken for a temperature without evidence.</summary>
    public IEnumerable<string> Guesses => _files.Select(SignalFileWording.Presumption).OfType<string>();

    public long Skipped => _files.Sum(file => file.Table.Skips.Count);

    /// <summary>The one input has its newest row first, so it is replayed from its last row.</summary>
    public bool IsReversed => _files is [{ IsReversed: true }];

    public CallComparison Calls { get; } = new();

    /// <summary>Told of each sample of a group.</summary>
    public Action<Engine, GroupSample>? Sampled { get; set; }

    public ILearner? Learner { get; init; }

    /// <param name="afterReading">Called once the engine has taken a reading.</param>
    public void Run(IReadOnlyList<string> paths, SignalOptions reading, Action<Engine, Signal>? afterReading)
    {
        try
        {
            foreach (var path in paths)
                Open(path, reading);
            TwinColumns.Separate(_files, reading, options.Temperature, tell);
            Play(afterReading);
        }
        finally
        {
            _files.ForEach(file => file.Dispose());
        }
    }

    public IEnumerable<string> Summary()
    {
        foreach (var guess in Guesses)
            yield return $"warning: {guess}";

        var found = "nothing found";
        if (_eventCounts.Count > 0)
            found = string.Join(", ", _eventCounts.Select(count => $"{count.Value} {count.Key}"));
        var calendar = new Calendar(options.Zone);
        yield return $"Replayed {Words.Count(_signals, "signal")}, "
            + $"{calendar.ToLocal(_first):yyyy-MM-dd HH:mm} to {calendar.ToLocal(_last):yyyy-MM-dd HH:mm}: {found}.";
        if (_unlimitedSensors > 0)
        {
            yield return $"No limit was checked for {Words.Count(_unlimitedSensors, "sensor")}; "
                + "add --profile, or a rule under 'temperature'.";
        }
        if (Skipped > 0)
            yield return $"Skipped {Words.Count(Skipped, "unusable value")}.";
        if (_unused.Total > 0)
            yield return $"Ignored {Words.Count(_unused.Total, "signal")} that the configuration has no use for.";
        if (_stepsBack > 0)
        {
            yield return $"The time stepped back {Words.Count(_stepsBack, "time")}; "
                + "rows are replayed in the order of the file.";
        }

        if (Calls.Verdict is { } verdict)
            yield return verdict;
        if (Calls.Suggestion is { } suggestion)
            yield return suggestion;
    }

    private void Open(string path, SignalOptions reading)
    {
        foreach (var file in SheetFiles.Open(path, reading, tell, Warn))
        {
            _files.Add(file);
            tell(file.Understood);
            if (file.Table.GuessedEncoding is { } guess)
            {
                Warn(
                    $"{file.Table.Name}: the text is guessed to be {guess}; if names look wrong or miss their rules, "
                        + "add --encoding, such as gbk, shift_jis or windows-1250"
                );
            }
        }
    }

    private void Warn(string warning)
    {
        _warnings.Add(warning);
        tell($"warning: {warning}");
    }

    private void Play(Action<Engine, Signal>? afterReading)
    {
        PriorityQueue<(SignalFile File, Signal Signal), (Instant Time, int Index)> heads = new();
        foreach (var (index, file) in _files.Index())
        {
            if (!file.TryRead(out var first))
                throw new InputException($"{file.Table.Name}: no usable row");
            heads.Enqueue((file, first), (first.Time, index));
        }

        var engine = new Engine(options, Count, learner: Learner);
        engine.Groups.Sampled += sample => Sampled?.Invoke(engine, sample);
        while (heads.TryDequeue(out var head, out var order))
        {
            var (file, signal) = head;
            var othersStart = heads.TryPeek(out _, out var next) ? next.Time : Instant.Never;
            bool hasMore;
            do
            {
                if (_signals++ > 0 && signal.Time < engine.Sink.Now)
                    _stepsBack++;
                _first = Instant.Min(_first, signal.Time);
                _last = Instant.Max(_last, signal.Time);
                if (_signals % SignalsPerProgress == 0)
                    progress(_files.Average(each => each.Table.Progress));
                if (!engine.Process(signal))
                    _unused.Count(signal);
                if (signal.Kind == SignalKind.Reading)
                {
                    Compare(engine.Temperature);
                    afterReading?.Invoke(engine, signal);
                }
            } while ((hasMore = file.TryRead(out signal)) && signal.Time < othersStart);

            if (hasMore)
                heads.Enqueue((file, signal), (signal.Time, order.Index));
        }

        engine.AdvanceTo(engine.Sink.Now);
        if (!options.Temperature.Fallback.Unit.IsPlain)
            _unlimitedSensors = engine.Temperature.Coverage.UnwatchedSensors.Count;
    }

    private void Compare(TemperatureMonitor temperature)
    {
        if (temperature.LatestReading is var (sensor, value))
            Calls.Add(sensor, temperature.LatestRule!, temperature.LatestTime, value);
    }

    private void Count(MonitorEvent happened)
    {
        if (happened.Phase is Phase.Raised or Phase.Noted)
            _eventCounts[happened.Kind] = _eventCounts.GetValueOrDefault(happened.Kind) + 1;
        Calls.Add(happened);
        sink(happened);
    }
}
