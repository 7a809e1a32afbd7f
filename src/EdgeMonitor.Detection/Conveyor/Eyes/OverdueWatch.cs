using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>Finds items in a row that should have reached a segment's second eye, and have not.</summary>
/// <param name="part">Woken when there is more to know.</param>
internal sealed class OverdueWatch(EyeSegment stretch, ScheduledPart part)
{
    // Behind a divert, missing items that lie further apart than this many entries each are unrelated losses.
    private const int EntriesPerMissingItem = 4;

    // Two pulses that together are no longer than this many usual ones may be one item.
    private const double SplitPulseLengths = 1.25;

    // A branch whose transit is unknown may hold this many unseen, unless none of so many items went that way.
    private const int ItemsOnAnUnlearnedBranch = 12;
    private const int EntriesOfAnUnusedBranch = 100;

    // So many pulses in a row, each this many times the usual length, show a slower belt.
    private const double SlowPulseLengths = 1.3;
    private const int PulsesOfASlowBelt = 5;

    // The further wait while the speed changes, which allows for a drop to two fifths.
    private const double UnsettledTransits = 1.5;

    // Even a belt at a third of its speed has delivered by then.
    private const double TransitsOfACertainStop = 3;

    private double _notedOverdue = double.NegativeInfinity;

    private Segment Segment => stretch.Segment;

    private PulseMatcher Matcher => stretch.Matcher;

    private PulseLog Entries => stretch.Entries;

    private int TellingRun => Matcher.Losses.TellingRun(Entries.MeanHeadway);

    /// <summary>The items inside that are past their time.</summary>
    public int Count()
    {
        if (!Segment.IsLearned)
            return 0;
        const double Rounding = 1e-6;
        return Matcher.CountInside(Entries.FirstFrom(Segment.Drive.Now - LateSeconds() + Rounding));
    }

    /// <summary>Asks to be woken when one more item is past its time.</summary>
    public void AwaitNext(int overdue)
    {
        if (Segment.IsLearned && overdue < Matcher.Inside)
            HasCome(Entries[Matcher.EntryBehind(overdue)].On + LateSeconds());
    }

    public Stall? Find()
    {
        while (Matcher.Inside > 0 && !HasHeldUpBranch())
        {
            var first = Entries[Matcher.Head].On;
            if (!HasCome(first + OverdueSeconds()))
                return null;
            NoteOverdue(first);

            // That may have shown a change of speed, which lengthens the wait.
            var overdueAt = first + OverdueSeconds();
            if (!HasCome(overdueAt))
                return null;
            var needed = RunNeeded(first);
            if (Matcher.Inside < needed)
            {
                NoteIfLost(first, overdueAt);
                return null;
            }

            if (!IsRunOverdue(needed))
                return null;
            if (IsOneRun(needed))
                return new(Segment, StallSign.Overdue, first, Math.Max(1, Count()));
            Matcher.GiveUpHead();
        }

        return null;
    }

    private bool HasCome(double time) => Segment.Drive.HasCome(time, part);

    // Its queue holds the items that are missing here.
    private bool HasHeldUpBranch()
    {
        foreach (var branch in stretch.From.Outbound)
        {
            if (branch != stretch && (branch.To.IsHeld || ExplainsMissing(branch.Segment)))
                return true;
        }

        return false;
    }

    // While neither of two branches delivers, the jam may be on either.
    private bool ExplainsMissing(Segment branch)
    {
        if (branch.Holdup is not { } holdup)
            return false;
        var firstDue = holdup.Since.AddSeconds(Segment.Baseline.MedianSeconds);
        return !branch.IsBlocked || Segment.Drive.InstantOf(stretch.LatestOwnExit) > firstDue;
    }

    // Nobody knows which branch an item took, so it is late when it is late for the longest.
    private double LateSeconds()
    {
        var seconds = 0.0;
        foreach (var branch in stretch.From.Outbound)
        {
            if (branch.Segment.IsLearned)
                seconds = Math.Max(seconds, branch.Timetable.LateSeconds);
        }

        return seconds;
    }

    private double OverdueSeconds()
    {
        var seconds = 0.0;
        foreach (var branch in stretch.From.Outbound)
            seconds = Math.Max(seconds, branch.Segment.OverdueSeconds);
        if (Segment.Drive.IsUnsettled)
            seconds += UnsettledTransits * Segment.Baseline.MedianSeconds;
        else if (Matcher.IsOffTime)
            seconds += Segment.Baseline.MedianSeconds;
        return seconds + Matcher.OwedSeconds;
    }

    private void NoteOverdue(double first)
    {
        if (first > _notedOverdue && stretch.ConservesItems)
            Segment.Drive.NoteOverdue(Segment, Segment.Baseline.MedianSeconds);
        if (first > _notedOverdue && HaveAllEnteredSlowly())
            Segment.Drive.Unsettle(Segment.Baseline.MedianSeconds);
        _notedOverdue = first;
    }

    // Where the speed fell while the belt was empty, only the length of the pulses shows it.
    private bool HaveAllEnteredSlowly()
    {
        var ended = Entries.End - Convert.ToInt32(Entries.IsOpen);
        for (var entry = Matcher.Head; entry < ended; entry++)
        {
            if (Entries.LengthOf(entry) < SlowPulseLengths * Entries.UsualSeconds)
                return false;
        }

        return ended - Matcher.Head >= PulsesOfASlowBelt;
    }

    private int RunNeeded(double first)
    {
        var needed = TellingRun;
        foreach (var branch in stretch.From.Outbound)
        {
            // Behind a divert the missing items need not be in a row, which chance brings about more easily.
            if (branch != stretch)
                needed++;
            var isUnused = branch.Exits.Count == 0 && Entries.Count >= EntriesOfAnUnusedBranch;
            if (!branch.Segment.IsLearned && !isUnused)
                needed += ItemsOnAnUnlearnedBranch + branch.Exits.CountFrom(first);
        }

        if (stretch.Timetable.IsCoarse || HasSplitPulse(needed))
            needed++;
        return needed;
    }

    // A bag may break the beam twice, and is still one item to lose.
    private bool HasSplitPulse(int items)
    {
        var end = Math.Min(Matcher.Head + items, Entries.End);
        for (var entry = Matcher.Head + 1; entry < end; entry++)
        {
            if (Entries[entry].Off - Entries[entry - 1].On < SplitPulseLengths * Entries.UsualSeconds)
                return true;
        }

        return false;
    }

    private void NoteIfLost(double first, double overdueAt)
    {
        var mayHaveArrived = Matcher.Branches.Count > 0 || Matcher.StrayAt > first;
        if (!mayHaveArrived && HasCome(overdueAt + Segment.Baseline.MedianSeconds))
        {
            Matcher.NoteHeadLost();
        }
    }

    // The first item is well overdue, so the last need only be later than chance would have it.
    private bool IsRunOverdue(int needed)
    {
        var seconds = LateSeconds() + Math.Max(0, Matcher.LagSeconds) + Matcher.OwedSeconds;
        if (Segment.Line.Options.Threshold is not null || Matcher.IsMerging)
            seconds = Math.Max(seconds, Segment.OverdueSeconds);
        if (Matcher.IsOffTime)
            seconds += Segment.Baseline.MedianSeconds;
        if (!HasCome(Entries[Matcher.EntryBehind(needed - 1)].On + seconds))
            return false;
        if (!stretch.Learner.IsAstray || Segment.IsProvisional)
            return true;

        // While the speed changes, matches are guesses. Items that entered after the last arrival are inside whatever
        // the guess.
        var last = Entries.FirstFrom(Matcher.LatestArrivalAt) + needed - 1;
        return last < Entries.End
            && HasCome(Entries[last].On + (TransitsOfACertainStop * Segment.Baseline.MedianSeconds));
    }

    private bool IsOneRun(int needed)
    {
        var first = Entries[Matcher.Head].On;
        var second = Entries[Matcher.EntryBehind(1)].On;
        if (Matcher.StrayAt > first || second - first > Segment.Line.Options.WindowSeconds)
            return false;
        return Matcher.EntryBehind(needed - 1) - Matcher.Head < EntriesPerMissingItem * needed;
    }
}
