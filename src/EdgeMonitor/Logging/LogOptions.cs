using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Logging;

/// <summary>A null <paramref name="Folder"/> means no files.</summary>
internal sealed record LogOptions(bool IsJson, bool ToConsole, string? Folder, long MaxFileBytes, int Files)
{
    public static LogOptions Read(ConfigReader config, string dataFolder) =>
        new(
            config.Choice("format", "text", "json") == "json",
            config.Flag("console") ?? true,
            ReadFolder(config, dataFolder),
            config.Bytes("max_size", min: 4 << 10) ?? 5 << 20,
            config.Integer("files", 1, 1000) ?? 4
        );

    private static string? ReadFolder(ConfigReader config, string dataFolder)
    {
        if (config.IsOff("folder"))
            return null;
        return config.FilePath("folder") ?? Path.Combine(dataFolder, "logs");
    }
}
