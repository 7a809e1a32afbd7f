namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// Searches for a segment's transit time by order and by rhythm, within a bounded cost for each arrival.
/// </summary>
internal sealed class TransitSearch(Timetable timetable, PulseMatcher matcher, PulseLog entries, PulseLog exits)
{
    public const int LeastPulses = 14;

    // A search by rhythm is costly. There is one for so many arrivals, beyond a reserve for a change of speed.
    private const int ArrivalsPerSearch = 128;
    private const int Reserve = 48 * ArrivalsPerSearch;

    // The other entries are left over for the items that are inside.
    private const double ShareOfEntriesPaired = 2.0 / 3;

    // An indexing belt moves all its items at once, so a delay shorter than this many of them fits it best of all.
    private const double LeastTransitPulses = 0.5;

    private readonly RhythmSearch _rhythm = new(entries, exits, timetable, matcher);
    private readonly TransitFit _byOrder = new();
    private readonly TransitFit _byRhythm = new();
    private int _allowance = Reserve;

    public void CountArrival() => _allowance = Math.Min(_allowance + 1, Reserve);

    public bool IsTooShort(TransitFit fit) => fit.Median < LeastTransitPulses * entries.UsualSeconds;

    /// <param name="isUrgent">More than half of the reserve may be spent.</param>
    public TransitFit? Find(int pulses, double hintSeconds, bool isUrgent)
    {
        if (!FindByOrder(pulses))
            return FindByRhythm(pulses, hintSeconds, isUrgent);
        if (_byOrder.IsSharp)
            return _byOrder;

        // Either the belt's pace varies, or items that touched have spoiled the order.
        if (FindByRhythm(pulses, hintSeconds, isUrgent) is { IsTied: false, IsSharp: true } fit && !IsTooShort(fit))
            return fit;
        return _byOrder;
    }

    private bool FindByOrder(int pulses)
    {
        var paired = Math.Min(pulses, (int)(ShareOfEntriesPaired * entries.Count));
        if (paired < LeastPulses || matcher.IsMerging || matcher.Branches.Count > 0)
            return false;
        return OrderSearch.TryFind(entries, exits, paired, timetable.StepSeconds, _byOrder);
    }

    private TransitFit? FindByRhythm(int pulses, double hintSeconds, bool isUrgent)
    {
        if (_allowance < ArrivalsPerSearch || (_allowance < Reserve / 2 && !isUrgent))
            return null;
        _allowance -= ArrivalsPerSearch;
        if (!_rhythm.TryFind(pulses, hintSeconds, _byRhythm))
            return null;
        return _byRhythm;
    }
}
