namespace EdgeMonitor.Detection.ColdChain;

/// <summary>The kinds of event that temperatures give.</summary>
internal static class Kinds
{
    public const string Outlier = "outlier", Shift = "shift", Excursion = "excursion", Cooling = "cooling";
    public const string Defrost = "defrost", Door = "door", Sensor = "sensor";

    public static IReadOnlyList<string> All { get; } = [Outlier, Shift, Excursion, Cooling, Defrost, Door, Sensor];
}
