using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain.Limits;

/// <summary>
/// Ends one sensor's limit delays on time: between its readings, and across times in which it was not watched.
/// </summary>
internal sealed class DelayClock(ILimitedSensor sensor, ExcursionWatch excursion)
{
    // Less than this is only the wait in the queue.
    private const double NoticeableLagSeconds = 0.05;

    private FirstReading? _firstReading;
    private bool _awaitsFirstReading;
    private Instant? _judgedAt;
    private Instant _savedAt;

    /// <summary>When <see cref="EndDelay"/> is due.</summary>
    public Instant Deadline { get; private set; } = Instant.Never;

    public bool IsRunning => excursion.RemainingSeconds < double.PositiveInfinity;

    public void Start()
    {
        excursion.Start();
        AwaitFirstReading();
    }

    /// <param name="isDefrosting">The time does not add up towards a cumulative limit on warm air.</param>
    /// <param name="unheard">The time since the last reading of any sort.</param>
    public void Observe(in Sample sample, bool isDefrosting, TimeSpan unheard)
    {
        var now = sensor.Sink.Now;
        var wasRunning = IsRunning;
        excursion.Observe(sample, isDefrosting, LagOf(sample, unheard, now));
        _judgedAt = now;
        Schedule(now);
        if (_awaitsFirstReading)
        {
            _awaitsFirstReading = false;
            _firstReading!.Take(excursion.Pending, sample.Value);
        }

        // A gateway whose power keeps failing must still get to the end of a delay.
        if (IsRunning != wasRunning || (IsRunning && now.SecondsSince(_savedAt) >= Seconds.Minute))
        {
            _savedAt = now;
            sensor.Sink.SaveRequested?.Invoke(sensor.Key, sensor);
        }
    }

    public void EndDelay(Instant now)
    {
        Deadline = Instant.Never;
        excursion.Wait(now.SecondsSince(_judgedAt!.Value));
        Schedule(now);
    }

    public void Excuse(in Unwatched time)
    {
        // A reading that ends the delay may have been waiting to be read.
        Deadline = Instant.Max(Deadline, time.To + Unwatched.Settling);
        if (time.Length < Unwatched.Notable)
            return;
        if (!_awaitsFirstReading)
            AwaitFirstReading();
        _firstReading!.Follows(time);
    }

    /// <summary>The gateway was off before this run.</summary>
    public void NoteOff(in Unwatched time) => _firstReading?.Follows(time);

    private void AwaitFirstReading()
    {
        _firstReading = new(sensor);
        _awaitsFirstReading = true;
    }

    /// <summary>
    /// How much more time the gateway has seen pass since the last usable reading than the stamps say.
    /// </summary>
    private double LagOf(in Sample sample, TimeSpan unheard, Instant now)
    {
        var waited = now.SecondsSince(_judgedAt ?? now);
        var bothSawAGap = sample.GapSeconds > 0 && waited >= sample.GapSeconds / 2;
        if (bothSawAGap || unheard.TotalSeconds > sensor.GapAfterSeconds)
            waited = 0;
        return waited - sample.ElapsedSeconds;
    }

    // A delay that ends between readings ends on time, provided that the last usable reading is still fresh.
    private void Schedule(Instant now)
    {
        var remaining = excursion.RemainingSeconds;
        if (remaining > sensor.FreshSeconds)
            Deadline = Instant.Never;
        else if (excursion.UnstampedSeconds > NoticeableLagSeconds && remaining < Unwatched.Settling.TotalSeconds)
            Deadline = Instant.Min(Deadline, now + Unwatched.Settling);
        else
            Deadline = Instant.Max(new(now.Ticks + 1), _judgedAt!.Value.AddSeconds(remaining));
    }
}
