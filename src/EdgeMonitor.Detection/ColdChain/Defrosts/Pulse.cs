namespace EdgeMonitor.Detection.ColdChain.Defrosts;

internal enum PulsePhase
{
    Calm,
    Raised,

    /// <summary>Back near the calm level, where the air still swings as the compressor catches up.</summary>
    Settling,
}

/// <summary>Finds the spells in which the air rises quickly out of its ordinary ripple, and measures each as it goes.</summary>
internal struct Pulse
{
    private const double CalmMemorySeconds = 3 * Seconds.Hour, WarmUpSeconds = Seconds.Hour;
    private const double SlowestStartSeconds = 30 * Seconds.Minute, SettlingSeconds = 30 * Seconds.Minute;
    private const double SmallestGate = 2, GateRipples = 3.5, ReboundShare = 0.35;

    private double _ripple, _calmSeconds, _previousRise, _endedAtSeconds;

    public PulsePhase Phase { get; private set; }

    /// <summary>The temperature between pulses.</summary>
    public double CalmLevel { get; private set; }

    /// <summary>The time since the air was last calm.</summary>
    public double AgeSeconds { get; private set; }

    public double Height { get; private set; }

    /// <summary>The age at the peak.</summary>
    public double RiseSeconds { get; private set; }

    /// <summary>The rise that starts a pulse.</summary>
    public readonly double Gate => Math.Max(SmallestGate, GateRipples * _ripple);

    /// <param name="maxSeconds">A longer spell is no pulse.</param>
    public void Add(in Sample sample, double maxSeconds)
    {
        if (_calmSeconds == 0)
            CalmLevel = sample.Value;
        var (rise, seconds) = (sample.Value - CalmLevel, sample.ElapsedSeconds);
        AgeSeconds += seconds + sample.GapSeconds;
        if (sample.GapSeconds > 0)
            (Phase, AgeSeconds) = (PulsePhase.Calm, Math.Max(AgeSeconds, 2 * SlowestStartSeconds));

        // A leap over the whole gate starts now, even if the air was a little warm before it.
        if (Phase == PulsePhase.Calm && sample.GapSeconds == 0 && _previousRise <= Gate && rise - _previousRise > Gate)
            AgeSeconds = seconds;
        _previousRise = rise;

        switch (Phase)
        {
            case PulsePhase.Calm when rise > Gate && _calmSeconds >= WarmUpSeconds && AgeSeconds <= Math.Max(SlowestStartSeconds, seconds):
                (Phase, Height, RiseSeconds) = (PulsePhase.Raised, rise, AgeSeconds);
                break;
            case PulsePhase.Calm:
                LearnCalm(rise, seconds);
                break;
            case PulsePhase.Raised when AgeSeconds > maxSeconds:
                Phase = PulsePhase.Calm;
                break;
            case PulsePhase.Raised when rise > Height:
                (Height, RiseSeconds) = (rise, AgeSeconds);
                break;
            case PulsePhase.Raised when rise <= Math.Max(0.75 * Gate, 0.1 * Height):
                (Phase, _endedAtSeconds) = (PulsePhase.Settling, AgeSeconds);
                break;
            case PulsePhase.Settling when AgeSeconds > Math.Min(maxSeconds, _endedAtSeconds + SettlingSeconds) || rise > Math.Max(Gate, ReboundShare * Height):
                (Phase, AgeSeconds) = (PulsePhase.Calm, rise <= Gate ? 0 : AgeSeconds);
                break;
        }
    }

    private void LearnCalm(double rise, double seconds)
    {
        if (rise <= Gate / 2)
            AgeSeconds = 0;
        if (seconds == 0)
            return;
        _calmSeconds += seconds;
        var share = seconds / (seconds + Math.Min(_calmSeconds, CalmMemorySeconds));
        CalmLevel += share * rise;
        _ripple += share * (Math.Min(Math.Abs(rise), Gate) - _ripple);
    }
}
