using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Segments;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Statistics;

namespace EdgeMonitor.Detection.Conveyor.Eyes;

/// <summary>
/// A photo-eye: turns its edges into debounced pulses, and hands them to the segments on either side.
/// </summary>
internal sealed class Eye : ScheduledPart
{
    private const int PulsesKept = 128;

    // A level counts once it has held for this share of a long pulse.
    private const double DebounceShare = 0.03;
    private const double LongPulseQuantile = 0.9;
    private const double MaxDebounceSeconds = 0.05;

    private readonly PlantClock _clock;
    private readonly Sight _sight;
    private bool _rawBlocked;
    private double _rawSince;
    private double _debounceSeconds;
    private double _changedAt;

    // When the level first left the accepted one; a pulse starts there and not at the end of its bounce.
    private double? _changingSince;

    /// <param name="line">The first conveyor that lists it.</param>
    /// <param name="drive">That of the belt under it.</param>
    /// <param name="rewire">Called when the eye has died, and when it works again.</param>
    public Eye(string name, Line line, Drive drive, PlantClock clock, Sight sight, Action<Eye> rewire)
    {
        _clock = clock;
        _sight = sight;
        Name = name;
        Line = line;
        Drive = drive;
        Health = new(this, sight, rewire);
        Cover = new(this, sight);
    }

    public string Name { get; }

    public Line Line { get; }

    public Drive Drive { get; }

    public RollingMedian PulseSeconds { get; } = new(PulsesKept);

    public EyeHealth Health { get; }

    public CoverWatch Cover { get; }

    /// <summary>More than one is a merge.</summary>
    public List<EyeSegment> Inbound { get; } = [];

    /// <summary>More than one is a divert.</summary>
    public List<EyeSegment> Outbound { get; } = [];

    public bool IsBlocked { get; private set; }

    /// <summary>Blocked, or about to be once the level has settled.</summary>
    public bool IsCovered => IsBlocked || _rawBlocked;

    public bool IsClearing => IsBlocked && !_rawBlocked;

    /// <summary>An item stands on it.</summary>
    public bool IsHeld => Cover.IsHeld;

    /// <summary>When the accepted level last changed.</summary>
    public Instant ChangedAt => _clock.InstantOf(_changedAt);

    public double UsualPulseSeconds
    {
        get
        {
            if (PulseSeconds.Count == 0)
                return 0;
            return PulseSeconds.Median;
        }
    }

    public void Observe(bool isBlocked)
    {
        _rawBlocked = isBlocked;
        _rawSince = Math.Max(_rawSince, _clock.Now);
        _changingSince ??= _rawSince;
        Wake(_clock.Now);
    }

    /// <summary>The same level may be reported twice.</summary>
    public bool IsChange(bool isBlocked) => isBlocked != _rawBlocked;

    /// <summary>
    /// After a time unwatched, the edge that cleared the eye may be lost. So it counts as clear until its next edge,
    /// unless an item was known to be standing on it.
    /// </summary>
    public void Resume()
    {
        _changingSince = null;
        _rawBlocked &= IsHeld;
        if (_rawBlocked == IsBlocked)
            return;
        IsBlocked = false;
        _changedAt = _clock.Now;
        Cover.Release();
    }

    public override void Wake(double now)
    {
        if (_sight.IsBlind || _changingSince is not { } since)
            return;
        if (!_clock.HasCome(_rawSince + _debounceSeconds, this))
            return;
        _changingSince = null;
        if (_rawBlocked != IsBlocked)
        {
            IsBlocked = _rawBlocked;
            _changedAt = since;
            if (IsBlocked)
                BeginPulse(since);
            else
                EndPulse(since);
        }

        Cover.Wake(now);
        ReviewSegments();
    }

    /// <summary>The way ahead is judged first, since it may explain a wait behind it.</summary>
    public void ReviewSegments()
    {
        for (var i = 0; i < Outbound.Count; i++)
            Outbound[i].Review();
        for (var i = 0; i < Inbound.Count; i++)
            Inbound[i].Review();
    }

    private void BeginPulse(double time)
    {
        Cover.Begin(Drive.At(time));
        foreach (var segment in Outbound)
            segment.Entries.Begin(segment.Drive.At(time));
        foreach (var segment in Inbound)
            segment.Exits.Begin(segment.Drive.At(time));
        var origin = Merge.OriginOfArrival(Inbound);
        for (var i = 0; i < Inbound.Count; i++)
            Inbound[i].Arrive(isOwn: Inbound[i] == origin);
    }

    private void EndPulse(double time)
    {
        if (Cover.End(Drive.At(time)) is { } seconds)
        {
            PulseSeconds.Add(seconds);
            _debounceSeconds = Math.Min(MaxDebounceSeconds, DebounceShare * PulseSeconds.Quantile(LongPulseQuantile));
        }

        foreach (var segment in Outbound)
            segment.Entries.Finish(segment.Drive.At(time));
        for (var i = 0; i < Inbound.Count; i++)
            Inbound[i].Leave(Inbound[i].Drive.At(time));
        Health.Review();
        for (var i = 0; i < Inbound.Count; i++)
            Inbound[i].From.Health.ReviewSilence();
        for (var i = 0; i < Outbound.Count; i++)
            Outbound[i].To.Health.ReviewSilence();
    }
}
