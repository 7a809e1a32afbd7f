using System.Runtime.InteropServices;
using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Days;

/// <summary>A finished day on a segment.</summary>
/// <param name="Cluster">Null if the day or those before it are too few to rank.</param>
internal sealed record DayRecord(
    DateOnly Date,
    long Items,
    DayTally Tally,
    double MeanScore,
    int EarlierDays,
    DayCluster? Cluster
);

/// <summary>A live segment's scores today and on earlier days, among which it ranks each day at its end.</summary>
internal sealed class DayLog : IPersistent
{
    /// <summary>The thesis leaves out a day on which a segment had fewer.</summary>
    public const int MinPassages = 30;

    /// <summary>Beyond this the oldest day is dropped.</summary>
    private const int DaysKept = 60;
    private const int PrecisionBits = 3;

    private readonly List<ScoreHistogram> _earlier = [];
    private ScoreHistogram _today = new(PrecisionBits);
    private DayTally _tally;

    public (long Items, int Outliers, double Importance) Today =>
        (_today.Count, _tally.Outliers, _tally.Importance(_today.Mean));

    public void Add(double score, PassageClass passageClass, bool confirmsBlockage)
    {
        _today.Add(score);
        _tally.Add(passageClass, confirmsBlockage);
    }

    /// <summary>Returns null for a day with no items.</summary>
    public DayRecord? Close(DateOnly date)
    {
        if (_today.Count == 0)
            return null;
        DayRecord day = new(date, _today.Count, _tally, _today.Mean, _earlier.Count, Cluster: null);
        if (_today.Count >= MinPassages)
        {
            day = day with { Cluster = DayClusters.Of(_earlier)?.Nearest(_today) };
            _earlier.Add(_today);
        }

        if (_earlier.Count > DaysKept)
            _earlier.RemoveAt(0);
        _today = new(PrecisionBits);
        _tally = default;
        return day;
    }

    public void Persist(StateArchive state)
    {
        state.Part(1, _today);
        state.Part(2, ref _tally);
        var days = state.Count(3, _earlier.Count, DaysKept);
        while (_earlier.Count < days)
            _earlier.Add(new(PrecisionBits));
        state.Parts(3, CollectionsMarshal.AsSpan(_earlier));
    }
}
