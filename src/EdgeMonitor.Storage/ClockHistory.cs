using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Storage;

/// <summary>
/// Corrects stored times for steps of the wall clock. Within one run of the service the timeline is true, so the
/// clock's last setting in that run, taken to be right, dates all of it. The rows are hash-chained and stay as they
/// are. Steps are looked for from the newest event backwards, and only as far as a question needs.
/// </summary>
internal sealed class ClockHistory(Database database, long lastSequence)
{
    /// <summary>Past this many, older steps are not corrected for.</summary>
    public const int MaxSteps = 2000;

    private const string BootId =
        "CASE WHEN json_valid(CAST(payload AS TEXT)) " + "THEN json_extract(CAST(payload AS TEXT), '$.bootid') END";

    // No clock can be further out than the calendar is long.
    private static readonly double LargestStepSeconds = TimeSpan.FromDays(10_000 * 365).TotalSeconds;

    // A run can begin at the very instant of the previous one's last block, and writes its own first a second later.
    private static readonly TimeSpan StartMargin = TimeSpan.FromMilliseconds(100);

    private static readonly Instant Beginning = new(long.MinValue / 2);

    private readonly PagedTable _events = PagedTable.Events(database);

    // Newest first.
    private readonly List<ClockStep> _steps = [];
    private long _unsearchedThrough = lastSequence;
    private Instant _searchedBackTo = Instant.Never;

    public bool HasTooManySteps { get; private set; }

    /// <summary>The steps, oldest first, that moved anything into a span of true time or happened within it.</summary>
    public IEnumerable<ClockStep> StepsAffecting(TimeRange span)
    {
        SearchBackTo(Beginning);
        return Enumerable
            .Reverse(_steps)
            .Where(step =>
                step.Run.TrueMilliseconds(step.Run.Start) <= span.Last
                && step.Run.TrueMilliseconds(step.At) >= span.First
            );
    }

    /// <summary>A span of true time, widened to hold every stamp that a correction could bring into it.</summary>
    public TimeRange StampsThatMayBeIn(TimeRange span)
    {
        if (span == TimeRange.All)
            return span;
        SearchBackTo(Beginning);
        var corrections = _steps.Select(step => (long)Math.Round(step.Correction.TotalMilliseconds)).Append(0).ToList();
        return new(span.First - corrections.Max(), span.Last - corrections.Min());
    }

    /// <summary>What to add to the times in an event.</summary>
    public TimeSpan CorrectionOf(StoredEvent stored)
    {
        SearchBackTo(stored.At);
        var next = _steps.FindLast(step => step.Sequence > stored.Sequence);
        if (next is null || stored.Sequence < next.Run.FirstSequence)
            return TimeSpan.Zero;
        return next.Correction;
    }

    public long TrueMilliseconds(StoredEvent stored) =>
        stored.UnixMilliseconds + (long)Math.Round(CorrectionOf(stored).TotalMilliseconds);

    /// <summary>The event at its true time. Its message cannot be reworded, so it gets a remark.</summary>
    public MonitorEvent Correct(StoredEvent stored)
    {
        var happened = CloudEvent.FromJson(stored.Payload)
            ?? throw new InvalidDataException($"event {stored.Sequence} is garbled");
        var correction = CorrectionOf(stored);
        if (correction.Duration() < TimeSpan.FromSeconds(1))
            return happened;
        var error = $"{Words.Duration(correction.Duration())} {(correction > TimeSpan.Zero ? "slow" : "fast")}";
        return happened with
        {
            Time = TimeRange.ToDate(TrueMilliseconds(stored)),
            Message = $"{happened.Message} (worded while the clock was {error})",
        };
    }

    /// <summary>A change of rules at its true time.</summary>
    public StoredRules Correct(StoredRules rules)
    {
        SearchBackTo(rules.At);

        // A run stores its rules as it starts, which may be within the margin.
        var next = _steps.FindLast(step => step.At > rules.At);
        if (next is null || rules.At < next.Run.Start - (2 * StartMargin))
            return rules;
        return rules with { UnixMilliseconds = next.Run.TrueMilliseconds(rules.At) };
    }

    /// <summary>A block's readings at their true times.</summary>
    /// <param name="previousAt">When the block before it was written.</param>
    public IEnumerable<StoredReading> Unpack(ReadingBlock block, Instant previousAt)
    {
        SearchBackTo(previousAt);
        var readings = ReadingPacker.Unpack(block.Packed);

        // Of the runs that reach into the block's span, only the newest can have written it.
        var run = _steps.Find(step => step.At > previousAt && step.Run.Start < block.At)?.Run;
        if (run is null)
            return readings;
        var steps = Enumerable.Reverse(_steps).Where(step => ReferenceEquals(step.Run, run) && step.At > previousAt);
        return readings.Select(new BlockCorrection(run, steps, Instant.Max(run.Start, previousAt), block.At).Apply);
    }

    /// <summary>
    /// How much longer the timeline is than true time, since a clock that was fast overstated a stop.
    /// </summary>
    public TimeSpan TimelineExcessAfter(Instant at)
    {
        SearchBackTo(at);
        var firstSteps = Enumerable.Reverse(_steps).Where(step => step.Run.Start >= at).DistinctBy(step => step.Run);
        return new(firstSteps.Sum(step => Math.Max(0, -step.Correction.Ticks)));
    }

    private void SearchBackTo(Instant at)
    {
        const string Steps =
            $"SELECT {Store.EventColumns} FROM events "
            + "WHERE sequence BETWEEN $1 AND $2 AND kind = 'clock' ORDER BY sequence DESC";
        const string Oldest = "SELECT min(at) FROM events WHERE sequence BETWEEN $1 AND $2";
        if (_searchedBackTo < at || _unsearchedThrough == 0)
            return;
        foreach (var page in _events.Descending(0, _unsearchedThrough))
        {
            database.Rows(Store.ReadEvent, Steps, page.First, page.Last).ToList().ForEach(AddOlderStep);
            _unsearchedThrough = page.First - 1;
            _searchedBackTo = new(database.Number(Oldest, page.First, page.Last) ?? _searchedBackTo.Ticks);
            if (_searchedBackTo < at)
                return;
        }

        _unsearchedThrough = 0;
    }

    private void AddOlderStep(StoredEvent stored)
    {
        var facts = CloudEvent.FromJson(stored.Payload)?.Facts;
        if (facts?["step_s"] is not double seconds || Math.Abs(seconds) > LargestStepSeconds)
            return;
        if (_steps.Count == MaxSteps)
        {
            HasTooManySteps = true;
            return;
        }

        var size = TimeSpan.FromSeconds(seconds);
        if (_steps is [.., var later] && stored.Sequence >= later.Run.FirstSequence)
            _steps.Add(new(stored.Sequence, stored.At, size, later.Correction + size, later.Run));
        else
            _steps.Add(new(stored.Sequence, stored.At, size, size, FindRun(stored, facts["uptime_s"] as double?)));
    }

    private ServiceRun FindRun(StoredEvent lastStep, double? uptimeSeconds)
    {
        var bootId = database
            .Rows(row => row.GetValue(0), $"SELECT {BootId} FROM events WHERE sequence = $1", lastStep.Sequence)
            .FirstOrDefault();
        var firstSequence = _events.Bisect($"({BootId}) IS $2", bootId, lastStep.Sequence);
        var trueOffset = new Instant(lastStep.UnixMilliseconds * TimeSpan.TicksPerMillisecond) - lastStep.At;
        if (uptimeSeconds is { } uptime)
        {
            return new(
                firstSequence,
                lastStep.At.AddSeconds(-uptime) + StartMargin,
                IsStartInferred: false,
                trueOffset
            );
        }

        return new(
            firstSequence,
            RunStart.Infer(database, firstSequence) ?? lastStep.At,
            IsStartInferred: true,
            trueOffset
        );
    }
}
