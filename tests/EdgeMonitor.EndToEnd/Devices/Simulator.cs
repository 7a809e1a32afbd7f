namespace EdgeMonitor.EndToEnd;

/// <summary>The executable's own emulator of a device, at a place that stays the same when it is plugged in again.</summary>
internal sealed class Simulator : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string[] _arguments;
    private Child _process;

    public Simulator(string type, double celsius)
    {
        var isOnNetwork = type is "llrp" or "modbus-tcp" or "mqtt";
        Place = isOnNetwork ? $"{Mosquitto.FreePort()}" : _folder["device"];
        _arguments = ["simulate", type, isOnNetwork ? "--port" : "--path", Place];
        _process = Launch(celsius);
    }

    public string Place { get; }

    /// <summary>The configuration that it printed.</summary>
    public string Sources => string.Join('\n', _process.Output);

    /// <summary>With no farewell, as when a cable is pulled.</summary>
    public void Unplug()
    {
        _process.Kill();
        if (Directory.Exists(Place))
            Directory.Delete(Place, recursive: true);
        else if (Place.StartsWith('/'))
            File.Delete(Place);
    }

    public void PlugIn(double celsius)
    {
        _process.Dispose();
        _process = Launch(celsius);
    }

    public int Terminate() => _process.Terminate();

    public void Dispose()
    {
        _process.Dispose();
        _folder.Dispose();
    }

    private Child Launch(double celsius)
    {
        var process = Child.EdgeMonitor([.. _arguments, "--celsius", $"{celsius}"]);
        process.WaitForLine("edgemonitor probe");
        process.WaitForLine("type:");
        return process;
    }
}
