using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Plants;

/// <summary>
/// Follows a running input, and distrusts one that is off while items keep moving. It would otherwise end all
/// monitoring in silence.
/// </summary>
/// <param name="line">The first conveyor that uses the input.</param>
internal sealed class RunningWatch(Line line, Drive drive)
{
    // Far more than a belt that coasts to a stop, or people clearing it, would make.
    private const int MovesOfARunningBelt = 200;

    private Instant _stoppedAt;
    private int _movesWhileStopped;

    private Alarm Alarm => line.AlarmFor(Plant.SensorKind, drive.Contact!);

    public void Observe(bool isOn, double longestTransitSeconds)
    {
        if (isOn)
        {
            if (Alarm.IsActive)
                Alarm.Clear(PlantWording.RunningAgain(line, drive.Contact!));
            if (!drive.IsRunning)
                drive.Start(longestTransitSeconds);
        }
        else if (drive.IsRunning && !Alarm.IsActive)
        {
            drive.Stop();
            _stoppedAt = line.Sink.Now;
            _movesWhileStopped = 0;
        }
    }

    /// <summary>An item moved while the input was off. Returns whether the input has now been given up.</summary>
    public bool CountMove()
    {
        if (++_movesWhileStopped < MovesOfARunningBelt)
            return false;
        Alarm.Raise(Severity.Warning, PlantWording.RunningFailed(line, drive.Contact!, _stoppedAt));
        drive.Start(longestTransitSeconds: 0);
        return true;
    }
}
