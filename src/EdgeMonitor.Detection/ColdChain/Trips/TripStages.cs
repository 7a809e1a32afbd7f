namespace EdgeMonitor.Detection.ColdChain.Trips;

/// <summary>The values of <c>stage</c> in <c>trip</c> events, from which the list of trips is made.</summary>
internal static class TripStages
{
    public const string Started = "started";
    public const string Amended = "amended";
    public const string SetPointChanged = "set_point_changed";
    public const string Ended = "ended";
}
