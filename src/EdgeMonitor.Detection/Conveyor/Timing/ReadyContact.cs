namespace EdgeMonitor.Detection.Conveyor.Timing;

internal enum Readiness
{
    /// <summary>There is no contact, or it has not been heard yet.</summary>
    Unknown,
    Ready,
    Busy,
}

/// <summary>What the machine after a segment says of itself.</summary>
internal sealed class ReadyContact
{
    public Readiness State { get; set; }
}
