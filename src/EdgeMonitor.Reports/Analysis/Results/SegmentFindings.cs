using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.Conveyor.Settings;

namespace EdgeMonitor.Reports.Analysis.Results;

/// <summary>Sums over scored passages: a segment's, on one day or on all.</summary>
internal sealed class Tally
{
    private readonly long[] _byClass = new long[(int)PassageClass.Fast + 1];
    private double _scores;
    private double _seconds;

    public long Passages { get; private set; }

    public double MaxScore { get; private set; }

    public double BlockedSeconds { get; set; }

    public long Outliers => Passages - this[PassageClass.Normal];

    public long Blockages => this[PassageClass.Blocking];

    public long BlockedItems => Blockages + this[PassageClass.Stuck];

    public double MeanScore => _scores / Passages;

    public double MeanSeconds => _seconds / Passages;

    /// <summary>Section 8.3.2 of the thesis: the number of outliers times the mean score.</summary>
    public double Importance => Outliers * MeanScore;

    public long this[PassageClass passageClass] => _byClass[(int)passageClass];

    public void Add(double seconds, double score, PassageClass passageClass)
    {
        _byClass[(int)passageClass]++;
        Passages = Passages + 1;
        _seconds = _seconds + seconds;
        _scores = _scores + score;
        MaxScore = Math.Max(MaxScore, score);
    }

    public void Add(Tally other)
    {
        for (var i = 0; i < _byClass.Length; i++)
            _byClass[i] += other._byClass[i];
        Passages = Passages + other.Passages;
        _seconds = _seconds + other._seconds;
        _scores = _scores + other._scores;
        MaxScore = Math.Max(MaxScore, other.MaxScore);
        BlockedSeconds = BlockedSeconds + other.BlockedSeconds;
    }
}

/// <summary>A cluster of a segment's days, without its histogram.</summary>
internal sealed record ClusterFindings(
    int Number,
    double Rank,
    string Behaviour,
    int Days,
    long Passages,
    double MeanScore
);

/// <summary>A day on which a segment had enough passages to be scored.</summary>
/// <param name="ActiveSeconds">From the day's first start to its last.</param>
internal sealed record DayFindings(DateOnly Date, TransitBaseline Baseline, double ActiveSeconds)
{
    public Tally Tally { get; } = new();

    public ClusterFindings? Cluster { get; set; }

    /// <summary>The day took no part in the clustering, and was given the nearest cluster.</summary>
    public bool IsAssigned { get; set; }
}

internal sealed class BlockageFindings(SegmentFindings segment, DayFindings day, Instant start, string firstItem)
{
    public SegmentFindings Segment => segment;

    public DayFindings Day => day;

    public Instant Start => start;

    /// <summary>When the first item should have come out.</summary>
    public Instant Due => start.AddSeconds(day.Baseline.MedianSeconds);

    public string FirstItem => firstItem;

    public Instant End { get; set; }

    public int Items { get; set; }

    public double Seconds => End.SecondsSince(start);

    /// <summary>The blockage on the next segment whose queue this one is.</summary>
    public BlockageFindings? Cause { get; set; }

    public BlockageFindings Root => Causes().LastOrDefault(this);

    public int Depth => Causes().Count();

    private IEnumerable<BlockageFindings> Causes()
    {
        for (var cause = Cause; cause is not null; cause = cause.Cause)
            yield return cause;
    }
}

internal sealed class SegmentFindings(string from, string to)
{
    /// <summary>Section 8.3.3 of the thesis: blockages on up to this many days are one-off.</summary>
    private const int MaxOneOffDays = 2;

    public string From => from;

    public string To => to;

    public string Name { get; } = SegmentOptions.NameOf(from, to);

    public Tally Total { get; } = new();

    public List<DayFindings> Days { get; } = [];

    /// <summary>In order of start.</summary>
    public List<BlockageFindings> Blockages { get; } = [];

    /// <summary>The blockages that an adaptive threshold and window would find.</summary>
    public int AdaptiveBlockages { get; set; }

    public IReadOnlyList<ClusterFindings> Clusters { get; set; } = [];

    public double? Silhouette { get; set; }

    /// <summary>Why the segment has no scores or no ranks.</summary>
    public string Note { get; set; } = "";

    public long Duplicates { get; set; }

    /// <summary>Passages on days that had too few.</summary>
    public long Unscored { get; set; }

    /// <summary>Isolated passages whose item was isolated on another segment too.</summary>
    public long IsolatedElsewhere { get; set; }

    public int BlockageDays => Days.Count(day => day.Tally.Blockages > 0);

    public string Recurrence
    {
        get
        {
            if (BlockageDays == 0)
                return "";
            if (BlockageDays <= MaxOneOffDays)
                return "one-off";
            return "recurring";
        }
    }

    /// <summary>The mean duration of a blockage times the number of days with one.</summary>
    public double BlockageImportance
    {
        get
        {
            if (Blockages.Count == 0)
                return 0;
            return Total.BlockedSeconds / Blockages.Count * BlockageDays;
        }
    }
}
