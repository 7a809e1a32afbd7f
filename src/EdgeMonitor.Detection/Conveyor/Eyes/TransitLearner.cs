using System.Numerics;
using EdgeMonitor.Detection.Conveyor.Segments;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Decides when to search for a segment's transit time, and whether to believe what is found.</summary>
internal sealed class TransitLearner(
    Segment segment,
    Timetable timetable,
    PulseMatcher matcher,
    PulseLog entries,
    PulseLog exits
)
{
    // After a change of speed only the latest pulses fit, so few are compared at first.
    private const int LeastSample = 20;

    // Of the last 16 arrivals.
    private const int OffTimeToSearch = 6;
    private const uint LatestFour = 0b1111;
    private const uint LatestFive = 0b11111;

    // Of the last 64. A wrong delay between evenly spaced items shows only at their gaps.
    private const int StraysToSearch = 3;

    // The wait for the next search grows with the arrivals that were searched in vain.
    private const int LeastArrivalsBetweenSearches = 2;
    private const int MostArrivalsBetweenSearches = 64;
    private const int ArrivalsPerLongerWait = 8;

    // A belt that was full at the start has an arrival for each entry from the first.
    private const int EntriesOfAnEmptyStart = 3;

    // Transit times within this share of each other, and their scatter, are the same.
    private const double SameShare = 0.02;
    private const double SameMads = 3;

    // A new speed must still fit after this many more arrivals.
    private const int ArrivalsToConfirm = 10;
    private const double MostTransitsToConfirm = 20;

    // Of the time between items. With more, a provisional delay would fit any item, and never be found out.
    private const double MaxProvisionalScatter = 0.08;

    // A vague transit gives way to one that scatters this many times less.
    private const double SharperBy = 4;

    private readonly TransitSearch _search = new(timetable, matcher, entries, exits);

    // One bit for each of the last 16 arrivals that came off time.
    private ushort _offTime;
    private long _arrivals;
    private long _arrivalsInDoubt;
    private long _nextSearch;
    private double? _firstTransitSeconds;

    // An arrival's number plus this is its entry, as long as the count has held since items came on time.
    private long? _entryOffset;
    private (double Seconds, double FoundAt, long Arrivals) _candidate;

    /// <summary>At least two of the last four arrivals were off time, or many of the last 16.</summary>
    public bool IsAstray =>
        BitOperations.PopCount(_offTime & LatestFour) >= 2 || BitOperations.PopCount(_offTime) >= OffTimeToSearch;

    /// <summary>None of the last 16 was.</summary>
    public bool IsOnTime => _offTime == 0;

    private bool IsOffTime => BitOperations.PopCount(_offTime) >= OffTimeToSearch && (_offTime & LatestFive) != 0;

    // A lane of a merge always is: with a wrong transit, it still claims the arrivals that happen to fit.
    private bool IsInDoubt =>
        !timetable.IsExact || IsOffTime || matcher.IsMerging || matcher.Strays.RecentLosses >= StraysToSearch;

    /// <summary>What decides between delays that fit alike; null if nothing does.</summary>
    private double? HintSeconds
    {
        get
        {
            if (!segment.IsLearned)
                return segment.Options.TransitSeconds ?? _firstTransitSeconds;
            if (_entryOffset + _arrivals - 1 is { } entry && entry >= entries.Oldest && entry < entries.End)
                return exits.Latest.On - entries[entry].On;
            return segment.UsualSeconds ?? segment.Options.TransitSeconds;
        }
    }

    public void Restart()
    {
        _offTime = 0;
        _arrivals = 0;
        _firstTransitSeconds = null;
        _entryOffset = null;
        EndDoubt();
    }

    /// <param name="onTime">The entry for which this arrival is on time.</param>
    public void Arrive(long? onTime)
    {
        var wasOffTime = IsOffTime;
        _offTime = (ushort)((_offTime << 1) | Convert.ToInt32(onTime is null));
        if (_arrivals == 0 && entries.Count >= EntriesOfAnEmptyStart)
            _firstTransitSeconds = exits.Latest.On - entries[entries.Oldest].On;
        if (IsOnTime && !segment.IsProvisional)
            _entryOffset = onTime - _arrivals;

        // Items that touch in a queue spoil the count.
        if (segment.Holdup is { Released: > 0 } && !segment.Drive.IsUnsettled)
            _entryOffset = null;
        _arrivals++;
        _search.CountArrival();
        if (!IsInDoubt || (IsOffTime && !wasOffTime && !matcher.IsMerging))
            EndDoubt();
        if (IsInDoubt)
            _arrivalsInDoubt++;
    }

    /// <summary>Returns whether the segment has a new baseline.</summary>
    public bool Review(WayAhead way)
    {
        if (_arrivals < TransitSearch.LeastPulses || _arrivalsInDoubt == 0 || _arrivalsInDoubt < _nextSearch)
            return false;
        var hint = HintSeconds;
        if (Search(hint, way) is not { } fit)
            return false;

        // Times cannot put a vague segment right when its count has slipped.
        if (fit.NextEntry is { } next && IsWithinAVagueTransit(fit))
            matcher.ResumeAt(next);
        var isProvisional = (fit.IsTied && hint is null) || _search.IsTooShort(fit);
        if (isProvisional && fit.Mad > MaxProvisionalScatter * exits.Headway().Median)
            return false;
        if (segment.IsLearned && !(IsBetter(fit, isProvisional, way) && HasLasted(fit)))
            return false;
        segment.Relearn(fit.Seconds, isProvisional);
        _offTime = 0;
        _entryOffset = null;
        EndDoubt();
        return true;
    }

    private void EndDoubt()
    {
        _arrivalsInDoubt = 0;
        _nextSearch = 0;
        _candidate = default;
    }

    private TransitFit? Search(double? hintSeconds, WayAhead way)
    {
        var isUrgent = !segment.IsLearned || (IsOffTime && (!way.MayQueue || segment.Drive.IsUnsettled));
        var wait = MostArrivalsBetweenSearches;
        if (isUrgent || !way.MayQueue)
            wait = (int)Math.Clamp(_arrivalsInDoubt / ArrivalsPerLongerWait, LeastArrivalsBetweenSearches, wait);
        _nextSearch = _arrivalsInDoubt + wait;

        var pulses = Math.Min(exits.Count, TransitFit.Capacity);
        if (segment.IsLearned && IsOffTime)
            pulses = (int)Math.Min(pulses, Math.Max(LeastSample, _arrivalsInDoubt));
        return _search.Find(pulses, hintSeconds ?? 0, isUrgent);
    }

    private bool IsWithinAVagueTransit(TransitFit fit) =>
        segment is { IsLearned: true, IsHeldUp: false }
        && timetable.IsVague
        && Math.Abs(fit.Median - timetable.UsualSeconds) < timetable.ToleranceSeconds;

    private bool IsBetter(TransitFit fit, bool isProvisional, WayAhead way)
    {
        if (segment.IsProvisional && !isProvisional)
            return !segment.IsHeldUp;
        var usual = segment.Baseline.MedianSeconds;
        var isSharper = fit.Mad < segment.Baseline.MadSeconds / SharperBy;
        if (IsSame(fit, usual) && !(timetable.IsVague && isSharper))
            return false;

        // A queue that is let out at a steady pace looks like a slower belt.
        if (matcher.IsMerging || (way.MayQueue && fit.Median > usual && !segment.Drive.IsUnsettled))
            return fit is { IsSharp: true, IsTied: false };

        if (IsOffTime || fit.NextEntry is not null)
            return true;

        // While items still arrive on time, only a delay that explains every one of them is better.
        return isSharper && fit is { IsTied: false, Unpaired: 0 };
    }

    private bool IsSame(TransitFit fit, double seconds)
    {
        var scatter = SameMads * Math.Min(fit.Mad, segment.Baseline.MadSeconds);
        return Math.Abs(fit.Median - seconds) <= (SameShare * fit.Median) + scatter + timetable.StepSeconds;
    }

    // A stop delays every item in the segment alike, and a queue that drives off is so evenly spaced that any delay
    // fits. So a new speed must still fit after the segment has filled with other items.
    private bool HasLasted(TransitFit fit)
    {
        var now = segment.Drive.Now;
        if (!IsSame(fit, _candidate.Seconds))
        {
            _candidate = (fit.Median, now, _arrivals);
            _nextSearch = Math.Min(_nextSearch, _arrivalsInDoubt + ArrivalsToConfirm);
        }

        var transit = Math.Clamp(segment.Baseline.MedianSeconds, fit.Median, MostTransitsToConfirm * fit.Median);
        return now - _candidate.FoundAt > transit && _arrivals - _candidate.Arrivals >= ArrivalsToConfirm;
    }
}
