namespace EdgeMonitor.Detection.ColdChain.Cooling;

/// <summary>What shows that the cooling does not work as it should.</summary>
internal enum Symptom
{
    None = 0,

    /// <summary>The air has stayed away from its usual level for longer than it ever needs to come back.</summary>
    NotBack = 1,

    /// <summary>It has moved away for hours without once turning round.</summary>
    Climbing = 2,

    /// <summary>The air is warm, and the contacts show neither a compressor running nor a defrost.</summary>
    CompressorStopped = 3,

    /// <summary>The usual level itself has crept towards the limit over days.</summary>
    Drift = 4,

    /// <summary>It keeps going beyond the limit, or has been away for a day.</summary>
    Struggling = 5,
}

/// <summary>A symptom, and the steps of <see cref="RecentAir"/> in which it shows.</summary>
internal readonly record struct Finding(Symptom Symptom, int Steps)
{
    /// <summary>No room shows this from its ordinary load, however busy or weak it is.</summary>
    public bool IsFailure => Symptom is Symptom.Climbing or Symptom.CompressorStopped;

    public bool Exists => Symptom != Symptom.None;
}
