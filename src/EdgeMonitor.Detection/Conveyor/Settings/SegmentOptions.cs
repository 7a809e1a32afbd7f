using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Detection.Conveyor.Settings;

/// <summary>What is set for one segment, which is named FROM:TO.</summary>
internal sealed record SegmentOptions(string Name)
{
    /// <summary>A contact that is on while the segment is driven.</summary>
    public string? RunningInput { get; init; }

    /// <summary>A contact that is on while whatever follows the segment takes items.</summary>
    public string? ReadyInput { get; init; }

    /// <summary>About how long an item takes, which evenly spaced items cannot show.</summary>
    public double? TransitSeconds { get; init; }

    public bool IsAccumulation { get; init; }

    public bool IsTakeOff { get; init; }

    public static string NameOf(string from, string to) => $"{from}:{to}";

    public static SegmentOptions Read(ConfigReader entry) =>
        new(entry.RequiredText("name"))
        {
            RunningInput = entry.Text("running"),
            ReadyInput = entry.Text("ready"),
            TransitSeconds = entry.Duration("transit", TimeSpan.FromMilliseconds(1))?.TotalSeconds,
        };

    public bool StartsAt(string place) => Name.StartsWith(place + ":", StringComparison.Ordinal);
}
