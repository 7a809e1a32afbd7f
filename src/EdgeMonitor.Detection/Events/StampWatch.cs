using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Detection.Events;

/// <summary>Notices a device's clock that stands still or runs backwards while its signals keep coming.</summary>
internal struct StampWatch
{
    public const string Kind = "device_clock";

    /// <summary>Longer than the coarsest stamps, which are whole minutes.</summary>
    public const double PatienceSeconds = 90;

    // Fewer could be a repeat, or a signal that came late.
    private const int TellingRun = 3;

    private Instant _newest;
    private Instant _previous;
    private Instant _standingSince;
    private byte _standingRun;
    private byte _risingRun;
    private bool _hasStamp;

    // The clock stepped back and has risen with each signal since, so one more will show that it runs.
    private bool _isRestarting;

    /// <summary>Times of arrival have to serve instead of the device's own.</summary>
    public bool IsStopped { get; private set; }

    /// <summary>The latest stamp was earlier than one before it, and not merely the same.</summary>
    public readonly bool IsBehind => _previous < _newest;

    /// <summary>Takes the next signal's stamp. The clock is trusted again once it has run for a few signals.</summary>
    public void Observe(Instant stamp, Instant arrival)
    {
        if (stamp > _previous)
            _risingRun = CountUp(_risingRun);
        else if (stamp < _previous)
            _risingRun = 0;
        var isRunning = stamp > _previous && _risingRun == TellingRun;
        _isRestarting = stamp > _previous && _risingRun == TellingRun - 1 && _standingRun == TellingRun - 1;
        _previous = stamp;

        // In a replay the stamp is the arrival, so rows that are out of order say nothing of a clock.
        if (isRunning || stamp == arrival || !_hasStamp || (stamp > _newest && !IsStopped))
        {
            _newest = stamp;
            _hasStamp = true;
            _standingRun = 0;
            IsStopped = false;
            return;
        }

        if (_standingRun == 0)
            _standingSince = arrival;
        _standingRun = CountUp(_standingRun);
    }

    /// <summary>Whether a clock that is still trusted has made no headway for this long.</summary>
    public readonly bool HasStoodFor(double seconds, Instant now) =>
        _standingRun == TellingRun && !IsStopped && !_isRestarting && now.SecondsSince(_standingSince) >= seconds;

    /// <summary>Gives up on the clock, and says so.</summary>
    /// <param name="subject">The sensor or conveyor whose signals it stamps.</param>
    public void Distrust(EventSink sink, string subject, string? source)
    {
        IsStopped = true;
        _risingRun = 0;
        if (sink.IsFirstThisHour(Kind, source ?? ""))
        {
            sink.Note(
                Kind,
                subject,
                Severity.Warning,
                StampWording.Stopped(sink, subject, source, _newest, _standingSince)
            );
        }
    }

    private static byte CountUp(byte run) => (byte)Math.Min(TellingRun, run + 1);
}
