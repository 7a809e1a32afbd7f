using EdgeMonitor.Devices.Emulation;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.OneWire;

/// <summary>A folder like the kernel's, with two probes.</summary>
internal static class OneWireEmulator
{
    private static readonly string[] Probes = ["28-3c01d607aa01", "28-3c01d607aa02"];

    public static Simulation Simulation { get; } = new("path: PLACE\ninterval: 1s", IsOnNetwork: false, Run);

    private static DirectoryInfo CreateFolder(string? path)
    {
        if (path is null)
            return Directory.CreateTempSubdirectory("edgemonitor-w1-");
        return Directory.CreateDirectory(path);
    }

    private static void Run(Stage stage)
    {
        var folder = CreateFolder(stage.Path);
        try
        {
            Update();
            stage.Announce(folder.FullName);
            while (!stage.Stopping.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)))
                Update();
            stage.Stopping.ThrowIfCancellationRequested();
        }
        finally
        {
            foreach (var probe in Probes)
                folder.CreateSubdirectory(probe).Delete(recursive: true);
            if (!folder.EnumerateFileSystemInfos().Any())
                folder.Delete();
        }

        void Update()
        {
            foreach (var probe in Probes)
            {
                var file = Path.Combine(folder.CreateSubdirectory(probe).FullName, "w1_slave");
                File.WriteAllText($"{file}.new", SlaveText(stage.Scene.Celsius(stage.Now)));
                File.Move($"{file}.new", file, overwrite: true);
            }
        }
    }

    private static string SlaveText(double celsius)
    {
        var raw = (int)Math.Round(celsius * 16);
        byte[] scratchpad = [(byte)raw, (byte)(raw >> 8), 0x4B, 0x46, 0x7F, 0xFF, (byte)(0x10 - (raw & 0x0F)), 0x10];
        var crc = (byte)Crc.OneWire(scratchpad);
        var hex = string.Join(' ', scratchpad.Append(crc).Select(part => $"{part:x2}"));
        return $"{hex} : crc={crc:x2} YES\n{hex} t={raw * 1000 / 16}\n";
    }
}
