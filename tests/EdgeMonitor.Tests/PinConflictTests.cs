using EdgeMonitor.Configuration;

namespace EdgeMonitor.Tests;

public sealed class PinConflictTests : IDisposable
{
    private const string Button = "sources:|- { name: panel, type: gpio, pins: [{ contact: hush, pin: 22 }] }";

    private readonly TempFolder _folder = new();
    private readonly List<string> _said = [];

    [Theory]
    [InlineData(
        Button + "|notify:|- { name: siren, type: gpio, pin: 22, button: hush }",
        ":4: error: output 'siren' under notify uses pin 22, as does button 'hush' of source 'panel' on line 2"
    )]
    [InlineData(
        "notify: [{ name: lamp, type: gpio, pin: 22 }]|" + Button,
        ":3: error: input 'hush' of source 'panel' uses pin 22, as does output 'lamp' under notify on line 1"
    )]
    [InlineData(
        "notify:|- { name: red, type: gpio, chip: a, pin: 5 }|- { name: amber, type: gpio, chip: a, pin: 5 }",
        ":3: error: output 'amber' under notify uses pin 5, as does output 'red' under notify on line 2"
    )]
    [InlineData("sources: [{ type: gpio, pins: [{ eye: a, pin: 5 }, { eye: b, pin: 5 }] }]", "pin 5 is listed twice")]
    [InlineData("notify: [{ name: a, type: gpio, pin: 0 }, { name: b, type: gpio }]", "'pin' is missing")]
    public void A_pin_that_cannot_work_is_one_error(string yaml, string expected)
    {
        Assert.Null(Load(yaml));
        Assert.Contains(expected, Assert.Single(_said));
    }

    [Theory]
    [InlineData(
        Button + "|- { name: belt, type: gpio, pins: [{ eye: pe1, pin: 22 }] }",
        ":3: warning: input 'pe1' of source 'belt' uses pin 22, as does input 'hush' of source 'panel' on line 2"
    )]
    [InlineData(Button + "|notify: [{ type: gpio, chip: hat, pin: 22 }]", "if 'hat' is the default chip")]
    public void Two_sources_or_an_unnamed_chip_are_only_a_warning(string yaml, string expected)
    {
        Assert.NotNull(Load(yaml));
        Assert.Contains(expected, Assert.Single(_said));
    }

    [Theory]
    [InlineData(Button + "|notify: [{ type: gpio, pin: 23, button: hush }]")]
    [InlineData("notify: [{ name: a, type: gpio, chip: a, pin: 5 }, { name: b, type: gpio, chip: b, pin: 5 }]")]
    public void Other_pins_and_other_chips_are_free(string yaml)
    {
        Assert.NotNull(Load(yaml));
        Assert.Empty(_said);
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>A bar ends a line.</summary>
    private GatewayOptions? Load(string yaml) =>
        ConfigFile.Load(_folder.Write("site.yaml", yaml.Replace('|', '\n')), _said.Add);
}
