using System.Text;
using EdgeMonitor.Configuration;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Logging;
using EdgeMonitor.Records.Events;
using EdgeMonitor.Records.Files;

namespace EdgeMonitor.Replaying;

/// <summary>Runs the engine over recorded files, in the files' time. Several files are merged by time.</summary>
internal sealed class Replay(GatewayOptions options, Stream output, bool asJson, Action<string> tell, Action<double> progress)
{
    private const int SignalsPerProgress = 1 << 16;

    private readonly SortedDictionary<string, long> _eventCounts = new(StringComparer.Ordinal);
    private readonly UnusedSignals _unused = new(tell);
    private long _events, _signals, _stepsBack;

    public void Run(IReadOnlyList<string> paths, SignalOptions reading, string? scoresPath)
    {
        if (scoresPath is { Length: > 0 } && paths.Any(path => path.Length > 0 && Path.GetFullPath(path) == Path.GetFullPath(scoresPath)))
            throw new InputException($"--scores {scoresPath}: that would overwrite an input file");
        List<SignalFile> files = [];
        try
        {
            foreach (var path in paths)
            {
                files.Add(new SignalFile(path, reading, tell));
                tell(files[^1].Understood);
            }

            Play(files, scoresPath);
            output.Flush();
            Summarise(files.Sum(file => file.Table.SkippedRows));
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }
    }

    private void Play(List<SignalFile> files, string? scoresPath)
    {
        PriorityQueue<(SignalFile File, Signal Signal), (Instant, int)> heads = new();
        foreach (var (index, file) in files.Index())
        {
            if (!file.TryRead(out var first))
                throw new InputException($"{file.Table.Name}: no usable row");
            heads.Enqueue((file, first), (first.Time, index));
        }

        using var scores = scoresPath is null ? null : new ScoreFile(scoresPath, isReversed: files is [{ IsReversed: true }]);
        var engine = new Engine(options.Detection, Print);
        while (heads.TryDequeue(out var head, out var order))
        {
            var (file, signal) = head;
            var othersStart = heads.TryPeek(out _, out var next) ? next.Item1 : Instant.Never;
            bool hasMore;
            do
            {
                _stepsBack += _signals++ > 0 && signal.Time < engine.Board.Now ? 1 : 0;
                if (_signals % SignalsPerProgress == 0)
                    progress(files.Average(each => each.Table.Progress));
                if (!engine.Process(signal))
                    _unused.Count(signal);
                if (signal.Kind == SignalKind.Reading)
                    scores?.Write(engine.Board.Calendar.ToUtc(signal.Time), signal.Subject, engine.Temperature.Latest);
            }
            while ((hasMore = file.TryRead(out signal)) && signal.Time < othersStart);

            if (hasMore)
                heads.Enqueue((file, signal), (signal.Time, order.Item2));
        }

        engine.AdvanceTo(engine.Board.Now);
    }

    private void Print(MonitorEvent happened)
    {
        _events++;
        if (happened.Phase is Phase.Raised or Phase.Noted)
            _eventCounts[happened.Kind] = _eventCounts.GetValueOrDefault(happened.Kind) + 1;
        output.Write(asJson
            ? CloudEvent.ToJson(happened, $"replay-{_events}", options.Gateway)
            : Encoding.UTF8.GetBytes(EventLine.Format(happened, options.Detection.Zone)));
        output.WriteByte((byte)'\n');
    }

    private void Summarise(long skipped)
    {
        var found = _eventCounts.Count == 0 ? "nothing found" : string.Join(", ", _eventCounts.Select(count => $"{count.Value} {count.Key}"));
        tell($"Replayed {Words.Count(_signals, "signal")}: {found}.");
        if (skipped > 0)
            tell($"Skipped {Words.Count(skipped, "unusable value")}.");
        if (_unused.Total > 0)
            tell($"Ignored {Words.Count(_unused.Total, "signal")} that the configuration has no use for.");
        if (_stepsBack > 0)
            tell($"The time stepped back {Words.Count(_stepsBack, "time")}; rows are replayed in the order of the file.");
    }
}
