using EdgeMonitor.Configuration;

namespace EdgeMonitor.Tests;

public sealed class UnknownNameTests : IDisposable
{
    private const string Site = """
        sources:
          - { name: bus, type: modbus-rtu, port: /dev/x, probes: [{ sensor: cold-room, address: 1, model: xy-md02 }] }
          - { type: gpio, pins: [{ contact: rear-door, pin: 5 }, { contact: motor, pin: 6 }] }
          - { name: belt, type: gpio, pins: [{ eye: pe1, pin: 8 }, { eye: pe2, pin: 9 }, { contact: reset, pin: 7 }] }
        temperature:
          - { zone: dairy, match: cold-room, profile: chilled, door: rear-door }
        conveyors:
          - { name: infeed, eyes: [pe1, pe2], running: motor }
        notify:
          - { type: gpio, pin: 23, button: reset, subjects: [dairy, "cold*", infeed, "pe1:pe2", store, bus] }
        """;

    private readonly TempFolder _folder = new();

    [Fact]
    public void A_site_whose_names_meet_has_no_warning() => Assert.Empty(Warnings(Site));

    [Theory]
    [InlineData("match: cold-room", "match: coldroom", 6, "'coldroom'; the nearest is 'cold-room'")]
    [InlineData("match: cold-room", "match: \"freezer*\"", 6, "no source gives the name 'freezer*'")]
    [InlineData("door: rear-door", "door: rear-dor", 6, "'rear-dor'; the nearest is 'rear-door'")]
    [InlineData("[pe1, pe2]", "[pe1, pe22]", 8, "'pe22'; the nearest is 'pe2'")]
    [InlineData("running: motor", "running: moter", 8, "'moter'; the nearest is 'motor'")]
    [InlineData("button: reset", "button: rest", 10, "'rest'; the nearest is 'reset'")]
    [InlineData("[dairy,", "[diary,", 10, "is told of no such alarm; the nearest is 'dairy'")]
    public void A_slip_is_a_warning_at_its_line(string right, string slip, int line, string expected)
    {
        var warning = Assert.Single(Warnings(Site.Replace(right, slip)));

        Assert.Contains($":{line}: warning: ", warning);
        Assert.Contains(expected, warning);
    }

    [Fact]
    public void Any_name_may_come_from_a_device_that_sends_its_own()
    {
        var withLines = Site.Replace("temperature:", "  - { type: serial-lines, port: /dev/y }\ntemperature:");

        Assert.Empty(Warnings(withLines.Replace("match: cold-room", "match: coldroom")));
    }

    public void Dispose() => _folder.Dispose();

    private List<string> Warnings(string yaml)
    {
        List<string> said = [];
        Assert.NotNull(ConfigFile.Load(_folder.Write("site.yaml", yaml), said.Add));
        return said;
    }
}
