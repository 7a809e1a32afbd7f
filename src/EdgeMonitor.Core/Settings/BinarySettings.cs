namespace EdgeMonitor.Core.Settings;

internal static class BinarySettings
{
    /// <summary>The bytes of the file that a key names.</summary>
    public static byte[]? FileBytes(this ConfigReader config, string key, int maxBytes)
    {
        if (config.Text(key) is not { } path)
            return null;
        try
        {
            // A device or a pipe has no length, and might never end.
            var file = new FileInfo(path);
            var target = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file;
            if (target.Length > 0 && target.Length <= maxBytes)
                return File.ReadAllBytes(path);
            config.Error(key, $"{path}: it is empty, or larger than {maxBytes >> 20} MB");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            config.Error(key, $"{path}: {OutsideSettings.WhyUnreadable(error)}");
        }

        return null;
    }
}
