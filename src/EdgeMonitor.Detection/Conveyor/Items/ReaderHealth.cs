using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Blockages;
using EdgeMonitor.Detection.Conveyor.Plants;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Items;

/// <summary>The <c>sensor</c> alarm of a location's reader, raised when item after item gets past it unread.</summary>
internal sealed class ReaderHealth(Line line, string location, PlantClock clock, Sight sight)
{
    private const int MissesOfADeadReader = 6;

    private Alarm? _alarm;
    private int _misses;

    public bool HasFailed => _alarm is not null;

    /// <summary>In plant time.</summary>
    public double LatestRead { get; private set; }

    public void Adopt(Alarm alarm) => _alarm = alarm;

    public void Read()
    {
        LatestRead = clock.Now;
        _misses = 0;
        _alarm?.Clear(ReaderWording.ReadsAgain(line, location));
        _alarm = null;
    }

    public void WithdrawSuppressed(Reprieve reprieve)
    {
        _misses = 0;
        if (_alarm is not { IsSuppressed: true })
            return;
        _alarm.Clear(ReaderWording.WatchedAgain(line, location, BlockageWording.Explain(reprieve)));
        _alarm = null;
    }

    /// <summary>
    /// An item that set out at <paramref name="start"/> got past unread. Returns whether that raised the alarm.
    /// </summary>
    public bool Miss(Instant start, string witness)
    {
        if (start < clock.InstantOf(LatestRead))
            return false;
        _misses++;
        return _misses >= MissesOfADeadReader && ReportDead(_misses, witness);
    }

    /// <summary>Returns false if it was known already.</summary>
    public bool ReportDead(int items, string witness)
    {
        if (HasFailed)
            return false;
        Raise(ReaderWording.Dead(line, location, clock.InstantOf(LatestRead), items, witness));
        return true;
    }

    public void ReportNeverHeard(long items)
    {
        if (!HasFailed)
            Raise(ReaderWording.NeverHeard(line, location, items));
    }

    private void Raise(Notice notice)
    {
        _alarm = line.AlarmFor(Plant.SensorKind, location);
        _alarm.Raise(Severity.Warning, notice, sight.Explaining(location));
    }
}
