using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Days;
using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>The stretch between two eyes or locations: what is usual on it, and the class of each passage.</summary>
internal sealed class Segment : IPersistent
{
    public const int PassagesToLearn = 12;

    // The six fields after it are the other weekdays.
    private const int SundayField = 2;
    private const int PassagesPerWeekday = 30;

    // A smaller change of the transit time is no news.
    private const double NotableChange = 0.02;

    private readonly TransitWindow _overall = new();
    private readonly TransitWindow?[] _byWeekday = new TransitWindow?[7];
    private readonly LiveClassifier _classifier;
    private Crawl _crawl;

    public Segment(Line line, string from, string to, SegmentOptions options, Drive drive, ReadyContact ready)
    {
        Line = line;
        From = from;
        To = to;
        Options = options;
        Drive = drive;
        Ready = ready;
        _classifier = new(line.Options.WindowSeconds);
        Notes = new(this);
    }

    public Line Line { get; }

    public string From { get; }

    public string To { get; }

    public SegmentOptions Options { get; }

    public Drive Drive { get; }

    public ReadyContact Ready { get; }

    public ItemNotes Notes { get; }

    public DayLog Days { get; } = new();

    public string Name => Options.Name;

    public bool IsAccumulation => Options.IsAccumulation;

    /// <summary>The transit times that apply today.</summary>
    public TransitWindow Window
    {
        get
        {
            var weekday = _byWeekday[(int)Line.Weekday];
            if (Line.Options.ByWeekday && weekday is { Seconds.Count: >= PassagesPerWeekday })
                return weekday;
            return _overall;
        }
    }

    public bool IsLearned => _overall.Seconds.Count >= PassagesToLearn;

    /// <summary>
    /// Items are so evenly spaced that the true transit may be longer by any number of their intervals.
    /// </summary>
    public bool IsProvisional { get; private set; }

    /// <summary>Its pulses may be paired one item off, which would pass for a change of the transit time.</summary>
    public bool IsPairedLoosely { get; set; }

    /// <summary>Queues here have been seen to stand on the second eye, and not short of it.</summary>
    public bool QueuesOnItsEye { get; set; }

    public TransitBaseline Baseline { get; private set; }

    /// <summary>The transit time, if it is known.</summary>
    public double? UsualSeconds
    {
        get
        {
            if (IsLearned && !IsProvisional)
                return Baseline.MedianSeconds;
            return null;
        }
    }

    /// <summary>An item that has been in the segment for longer than this is overdue.</summary>
    public double OverdueSeconds { get; private set; }

    /// <summary>Items get here regularly, and not only when a read is missed.</summary>
    public bool IsInUse { get; set; }

    public Flow Flow { get; private set; }

    /// <summary>Null while the segment is clear.</summary>
    public Holdup? Holdup { get; private set; }

    public bool IsHeldUp => Flow != Flow.Clear;

    public bool IsBlocked => Flow == Flow.Blocked;

    public int Waiting => Holdup?.Waiting ?? 0;

    public Crawl Crawl => _crawl;

    /// <summary>A queue that turns into a blockage, or back, is the same holdup.</summary>
    public Holdup HoldUp(Flow flow, Instant since)
    {
        Flow = flow;
        return Holdup ??= new(since, Drive.Now);
    }

    public void Free()
    {
        Flow = Flow.Clear;
        Holdup = null;
        _crawl = default;
    }

    /// <summary>Takes a finished passage, and returns its class as far as it is known.</summary>
    public PassageClass Pass(double start, double seconds, string? item = null)
    {
        var passageClass = PassageClass.Normal;
        if (IsLearned)
            passageClass = Classify(start, seconds, item);
        Line.Figures.CountPassage(seconds);
        Line.Recent.Add(new(this, Drive.InstantOf(start), (float)seconds, passageClass));

        // An odd passage is learned only if it stands alone, with no suspicion on the segment.
        if (Holdup is not null && (passageClass != PassageClass.Normal || _crawl.IsEvident))
            Holdup.Release(Drive.InstantOf(start + seconds));
        else if (passageClass != PassageClass.Stuck)
            Learn(seconds);
        return passageClass;
    }

    /// <summary>Starts again from these transit times, and says so if there was a baseline before.</summary>
    public void Relearn(ReadOnlySpan<double> seconds, bool isProvisional = false)
    {
        var previous = UsualSeconds;
        IsProvisional = isProvisional;
        _overall.Restart(seconds);
        _byWeekday[(int)Line.Weekday]?.Restart(seconds);
        _crawl = default;
        Rebase();
        Notes.Forget();
        if (previous is { } before && UsualSeconds is { } after && Math.Abs(after - before) > NotableChange * before)
            Line.Sink.Note(SegmentWording.SpeedKind, Name, Severity.Info, SegmentWording.NewSpeed(this, before, after));
    }

    public void Rebase()
    {
        Baseline = default;
        if (IsLearned)
            Baseline = TransitBaseline.Of(Window.Seconds.Sorted, Line.ResolutionSeconds, Line.Options.Threshold);
        OverdueSeconds = Math.Max(Baseline.LimitSeconds, Baseline.MedianSeconds + Line.Options.MinDelaySeconds);
    }

    public void Persist(StateArchive state)
    {
        state.Part(1, _overall);
        for (var day = 0; day < _byWeekday.Length; day++)
        {
            if (state.Has(SundayField + day, _byWeekday[day] is not null))
                state.Part(SundayField + day, _byWeekday[day] ??= new());
        }

        state.Part(9, Days);
        IsProvisional = state.Value(10, IsProvisional);
        QueuesOnItsEye = state.Value(11, QueuesOnItsEye);
    }

    private PassageClass Classify(double start, double seconds, string? item)
    {
        var (passageClass, confirmsBlockage) = _classifier.Next(start, seconds, Baseline);
        Days.Add(Baseline.Score(seconds), passageClass, confirmsBlockage);
        Notes.Pass(start, seconds, passageClass, item);
        if (Drive.IsUnsettled || IsProvisional || seconds < Baseline.MedianSeconds + Line.Options.MinDelaySeconds)
            _crawl = default;
        else
            _crawl.Add(start, seconds, passageClass, Baseline.MedianSeconds);
        return passageClass;
    }

    private void Learn(double seconds)
    {
        _overall.Add(seconds, Line.Options.WearPercent);
        if (Line.Options.ByWeekday)
            (_byWeekday[(int)Line.Weekday] ??= new()).Add(seconds, Line.Options.WearPercent);
        Rebase();
        Line.Wear.Review(this);
    }
}
