using EdgeMonitor.Detection.Conveyor.Scoring;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>
/// Notices a queue that crawls: items do come out, but one after another takes several times as long.
/// </summary>
internal struct Crawl
{
    private const int ItemsInARow = 3;
    private const double TimesTheUsual = 2;

    // A crawl is taken to be over when nothing has come for this many of its latest transits.
    private const double TransitsToLapse = 3;

    private double _firstEnd;

    public int Items { get; private set; }

    /// <summary>When the first of the slow items entered.</summary>
    public double Since { get; private set; }

    public double LapsesAt { get; private set; }

    /// <summary>One stop delays all the items in a segment, so it takes a slow one that entered after it.</summary>
    public bool IsEvident { get; private set; }

    /// <summary>It takes outliers in a row to show a crawl, which then lasts while items take twice as long.</summary>
    public void Add(double start, double seconds, PassageClass passageClass, double usualSeconds)
    {
        var isSlow = seconds >= TimesTheUsual * usualSeconds;
        var goesOn = isSlow && (IsEvident || passageClass == PassageClass.Stuck);
        if (!goesOn)
            this = default;
        if (!goesOn && !(isSlow && passageClass == PassageClass.Isolated))
            return;
        if (Items++ == 0)
        {
            Since = start;
            _firstEnd = start + seconds;
        }

        LapsesAt = start + seconds + (TransitsToLapse * seconds);
        IsEvident |= Items >= ItemsInARow && start > _firstEnd;
    }
}
