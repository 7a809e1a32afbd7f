namespace EdgeMonitor.Core.Signals;

/// <summary>A place in degrees of WGS 84. North and east are positive.</summary>
internal readonly record struct Position(double Latitude, double Longitude)
{
    /// <summary>About a metre, which is finer than a receiver knows.</summary>
    public const int Decimals = 5;

    public override string ToString() => $"{Latitude:0.00000}, {Longitude:0.00000}";
}

/// <summary>Where a satellite receiver was, and when by the satellites' clock.</summary>
internal sealed record Fix(Position Position, DateTimeOffset Time);
