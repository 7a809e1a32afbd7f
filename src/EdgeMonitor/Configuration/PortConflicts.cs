using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Devices.Serial;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Outputs.Notifying;

namespace EdgeMonitor.Configuration;

/// <summary>
/// Finds serial ports that a source shares with another or with a modem, under whatever names. They are warnings, since
/// an upgrade must not stop a gateway that ran before.
/// </summary>
internal static class PortConflicts
{
    /// <summary>A problem at each claim of a port that a source already has.</summary>
    public static IEnumerable<ConfigProblem> In(GatewayOptions options)
    {
        Dictionary<string, Claim> held = [];
        foreach (var source in Sources(options))
        {
            var device = DeviceOf(source.Port);
            if (!held.TryAdd(device, source))
                yield return Describe(held[device], source);
        }

        // A modem's port is open only while a text is sent, so outputs may share one.
        foreach (var modem in Modems(options))
        {
            if (held.TryGetValue(DeviceOf(modem.Port), out var source))
                yield return Describe(source, modem);
        }
    }

    private static IEnumerable<Claim> Sources(GatewayOptions options)
    {
        foreach (var source in options.Sources)
        {
            if (source is { SourceType.Transport: Transport.Serial, DeviceNode: { } port })
                yield return new($"source {PlainText.Excerpt(source.Name)}", port, source.Line);
        }
    }

    private static IEnumerable<Claim> Modems(GatewayOptions options)
    {
        foreach (var output in options.Outputs.OfType<NotifyOptions>())
        {
            if (output.Port is var (port, line))
                yield return new($"output {PlainText.Excerpt(output.Name)} under notify", port, line);
        }
    }

    /// <summary>A port has a name for each link to it, such as those under /dev/serial.</summary>
    private static string DeviceOf(string port)
    {
        try
        {
            return PortNames.Node(Path.GetFullPath(port));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Whoever opens the port says what is wrong with it.
            return port;
        }
    }

    private static ConfigProblem Describe(Claim first, Claim second)
    {
        var clash = $"{second.User} uses the port {second.Port}, as does {first.User} on line {first.Line}";
        if (first.Port != second.Port)
            clash += $" under the name {first.Port}";
        return new(second.Line, $"{clash}; only one can have the port, so give each its own", IsError: false);
    }

    /// <param name="User">Who claims the port, in words.</param>
    /// <param name="Line">In the configuration.</param>
    private sealed record Claim(string User, string Port, int Line);
}
