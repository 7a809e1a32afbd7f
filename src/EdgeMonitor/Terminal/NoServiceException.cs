namespace EdgeMonitor.Terminal;

/// <summary>No service runs on the data folder, as opposed to one that runs and is out of reach.</summary>
internal sealed class NoServiceException(string dataFolder)
    : IOException($"no service is running on {dataFolder}; start it, or give its --config or --data");
