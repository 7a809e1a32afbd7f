using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Devices.Sources;

/// <summary>An entry under <c>sources</c>.</summary>
internal sealed record SourceOptions(string Name, SourceType SourceType, ISource Source, Secret Fingerprint)
{
    public string Type => SourceType.Name;

    /// <summary>In the configuration.</summary>
    public int Line { get; init; }

    /// <summary>The file that the source opens; null for a device on a network.</summary>
    public string? DeviceNode
    {
        get
        {
            var isRelativePort = SourceType.Transport == Transport.Serial && !Source.Place.Contains(':');
            if (SourceType.FixedNode is null && (Source.Place.StartsWith('/') || isRelativePort))
                return Source.Place;
            return SourceType.FixedNode;
        }
    }

    /// <summary>The name of a sensor, eye, location or source.</summary>
    public static string? ReadName(ConfigReader config, string key) =>
        config.CheckedText(key, $"a name of 1 to {NamePool.MaxNameLength} characters", text =>
            text.Length is > 0 and <= NamePool.MaxNameLength
        );
}
