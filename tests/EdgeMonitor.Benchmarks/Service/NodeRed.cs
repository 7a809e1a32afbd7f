using System.Text.Json.Nodes;

namespace EdgeMonitor.Benchmarks.Service;

/// <summary>The peer: Node-RED 4 with its serial node, one stateless limit, and MQTT out.</summary>
internal static class NodeRed
{
    private const string Limit = """
        const [sensor, text] = msg.payload.split(",");
        const value = parseFloat(text);
        return value > -15 ? { topic: "edgemonitor/bench/events/excursion/" + sensor, payload: { sensor, value } } : null;
        """;

    private static readonly string Home = Path.Combine(Repository.Root, "artifacts/node-red");

    public static Child Start(Bench bench)
    {
        if (!Directory.Exists(Path.Combine(Home, "node_modules/node-red")))
            Install();
        var program = Path.Combine(Home, "node_modules/node-red/red.js");
        var flows = bench.Folder.Write("flows.json", Flows(bench.Devices[0].Path, bench.Broker.Port));
        var settings = bench.Folder.Write("settings.js", Settings(Mosquitto.FreePort()));
        var peer = new Child("node", [program, "--userDir", bench.Folder.Path, "--settings", settings, flows]);
        peer.WaitForLine("Connected to broker");
        peer.WaitForLine("opened at");
        return peer;
    }

    private static void Install()
    {
        Directory.CreateDirectory(Home);
        string[] packages = ["node-red@4", "node-red-node-serialport@2"];
        using var install = new Child("npm", ["install", "--silent", "--prefix", Home, .. packages]);
        if (install.WaitForExit(TimeSpan.FromMinutes(10)) != 0)
            throw new InvalidOperationException(install.Transcript);
    }

    private static string Settings(int editorPort) =>
        $$"""
            module.exports = {
              uiHost: '127.0.0.1', uiPort: {{editorPort}}, telemetry: { enabled: false }, credentialSecret: false
            };
            """;

    private static string Flows(string serialPort, int brokerPort)
    {
        var function = JsonValue.Create(Limit).ToJsonString();
        return $$"""
            [{ "id": "tab", "type": "tab" },
             { "id": "port", "type": "serial-port", "serialport": "{{serialPort}}", "serialbaud": "115200",
               "databits": "8", "parity": "none", "stopbits": "1", "newline": "\\n", "bin": "false", "out": "char" },
             { "id": "broker", "type": "mqtt-broker", "broker": "127.0.0.1", "port": "{{brokerPort}}",
               "autoConnect": true, "protocolVersion": "4", "keepalive": "60", "cleansession": true },
             { "id": "in", "z": "tab", "type": "serial in", "serial": "port", "x": 0, "y": 0, "wires": [["limit"]] },
             { "id": "limit", "z": "tab", "type": "function", "func": {{function}}, "outputs": 1,
               "x": 0, "y": 0, "wires": [["out"]] },
             { "id": "out", "z": "tab", "type": "mqtt out", "broker": "broker", "qos": "1",
               "x": 0, "y": 0, "wires": [] }]
            """;
    }
}
