using EdgeMonitor.Devices.Posix;
using EdgeMonitor.Devices.Tests.Rigs;

namespace EdgeMonitor.Devices.Tests.Lines;

public sealed class LinesSourceTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void A_new_device_under_the_old_name_is_opened_although_the_old_handle_still_works()
    {
        using var old = new PseudoTerminal(_folder["port"]);
        using var source = new RunningSource($"{{ type: serial-lines, port: {old.Path} }}");
        old.Write("old,1\n");
        source.WaitForSignals(1);

        File.Delete(old.Path);
        using var replugged = new PseudoTerminal(_folder["port"]);
        replugged.Write("new,2\n");

        Assert.Equal("new", source.WaitForSignals(2)[1].Subject);
        source.WaitForLog("unplugged or replaced");
    }

    [Theory]
    [InlineData(819)] // Exactly the terminal's buffer, so that the read after it finds nothing.
    [InlineData(820)]
    [InlineData(10_000)]
    public void A_burst_is_handed_over_whole_with_nothing_after_it(int lines)
    {
        using var device = new PseudoTerminal(_folder["port"]);
        using var source = new RunningSource($"{{ type: serial-lines, port: {device.Path} }}");
        source.WaitForLog("reading");
        var values = Enumerable.Range(0, lines).Select(line => (double)(line % 10)).ToList();

        device.Write(string.Concat(values.Select(value => $"t1,{value}\n")));

        Assert.Equal(values, source.WaitForSignals(lines).Select(signal => signal.Value));
        Assert.Single(source.Log);
    }

    [Fact]
    public void A_file_that_is_no_serial_port_is_reported_once()
    {
        using var source = new RunningSource($"{{ type: serial-lines, port: {_folder.Write("plain", "t1,1\n")} }}");

        source.WaitForLog("as a serial port");

        Assert.Single(source.Log);
        Assert.False(source.Health.IsConnected);
    }

    public void Dispose() => _folder.Dispose();
}
