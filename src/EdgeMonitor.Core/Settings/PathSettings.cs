namespace EdgeMonitor.Core.Settings;

internal static class PathSettings
{
    public static string? FilePath(this ConfigReader config, string key) =>
        config.CheckedText(key, "a path", text => text.Length > 0 && !text.Contains('\0'));
}
