using EdgeMonitor.Configuration;

namespace EdgeMonitor.Tests;

public sealed class SharedDeviceTests : IDisposable
{
    private const string Site = """
        sources:
          - name: body
            type: modbus-rtu
            port: /dev/bus
            probes:
              - { sensor: front, address: 1, model: xy-md02, humidity: front-rh }
              - { sensor: rear, address: 2, model: xy-md02 }
          - { name: cab, type: modbus-rtu, port: /dev/cab, probes: [{ sensor: seat, address: 1, model: xy-md02 }] }
        notify:
          - { name: driver, type: sms, port: /dev/modem, to: "+447700900123" }
          - { name: owner, type: sms, port: "/dev/modem", to: "+447700900124" }
        """;

    private const string Rear = "address: 2, model: xy-md02";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData(Rear)]
    [InlineData("address: 1, register: 3, function: 4")]
    [InlineData("address: 1, register: 1, function: 3")]
    public void Other_buses_tables_and_registers_and_a_shared_modem_get_no_warning(string rear) =>
        Assert.Empty(Warnings(Site.Replace(Rear, rear)));

    [Theory]
    [InlineData("address: 1, model: xy-md02", 1)]
    [InlineData("model: xy-md02", 1)]
    [InlineData("register: 2, function: 4", 2)]
    [InlineData("register: 0, function: 4, type: float32", 1)]
    public void A_register_that_two_probes_read_is_a_warning(string rear, int register)
    {
        var warning = Assert.Single(Warnings(Site.Replace(Rear, rear)));

        Assert.Contains(":7: warning: ", warning);
        Assert.Contains($"'rear' reads register {register} at address 1, as does 'front' on line 6", warning);
    }

    [Theory]
    [InlineData("port: /dev/modem", "port: /dev/bus", ":10: warning: output 'driver' under notify uses the port")]
    [InlineData("port: /dev/cab", "port: /dev/../dev/bus", ":8: warning: source 'cab' uses the port")]
    public void A_port_that_a_source_has_is_a_warning(string right, string slip, string expected)
    {
        var warning = Assert.Single(Warnings(Site.Replace(right, slip)));

        Assert.Contains(expected, warning);
        Assert.Contains("as does source 'body' on line 2", warning);
    }

    [Fact]
    public void A_port_is_known_through_a_link_and_a_circle_of_links_does_no_harm()
    {
        var port = _folder.Write("port", "");
        var link = File.CreateSymbolicLink(_folder["link"], "port").FullName;
        var circle = File.CreateSymbolicLink(_folder["circle"], "circle").FullName;
        var site = Site.Replace("/dev/bus", port).Replace("/dev/cab", link).Replace("/dev/modem", circle);

        Assert.Contains(
            $"{link}, as does source 'body' on line 2 under the name {port}",
            Assert.Single(Warnings(site))
        );
    }

    public void Dispose() => _folder.Dispose();

    private List<string> Warnings(string yaml)
    {
        List<string> said = [];
        Assert.NotNull(ConfigFile.Load(_folder.Write("site.yaml", yaml), said.Add));
        return said;
    }
}
