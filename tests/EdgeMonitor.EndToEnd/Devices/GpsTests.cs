using System.Globalization;
using EdgeMonitor.Devices.Posix;
using EdgeMonitor.EndToEnd.Rigs;
using EdgeMonitor.Service;
using EdgeMonitor.Storage;

namespace EdgeMonitor.EndToEnd;

/// <summary>From a receiver's sentences to the place and time of an event on the broker.</summary>
public sealed class GpsTests : IDisposable
{
    private const string Munich = "A,4807.038,N,01131.000,E";
    private const string Santiago = "A,3327.000,S,07039.000,W";
    private const string NoFix = "V,,,,";

    private readonly Site _site = new();
    private PseudoTerminal _receiver;
    private TimeSpan _satellitesAhead;
    private int _alarms;

    public GpsTests() => _receiver = new(_site.Folder["gps"]);

    [Theory]
    [InlineData("serial")]
    [InlineData("gpsd")]
    public void Events_have_a_place_only_while_there_is_a_fix(string way)
    {
        using var gpsd = Connect(way);
        _site.Start();
        var located = AlarmOnceLatitudeIs(48.1173, () => Say(Munich));
        Assert.Equal(11.51667, (double)located.Data["longitude"]!);

        AlarmOnceLatitudeIs(null, () => Say(NoFix));
        AlarmOnceLatitudeIs(48.1173, () => Say(Munich));

        AlarmOnceLatitudeIs(null, () => Say(Santiago, checksumError: 1));
        Assert.DoesNotContain(_site.Heard.Events, heard => (double?)heard.Data["latitude"] < 0);

        _receiver.Dispose();
        _site.Service.WaitForLine("will keep trying");
        _receiver = new(_site.Folder["gps"]);
        AlarmOnceLatitudeIs(-33.45, () => Say(Santiago));
    }

    [Fact]
    public void Satellite_time_dates_the_records_of_a_gateway_whose_clock_is_not_synchronised()
    {
        Assert.SkipWhen(GatewayClock.IsSynchronised(), "needs a machine whose clock is not synchronised");
        Connect("serial");
        _satellitesAhead = TimeSpan.FromDays(3);
        _site.Start();
        Assert.Null(_site.RoundTrip("early").Data["latitude"]);

        AlarmOnceLatitudeIs(48.1173, () => Say(Munich));

        var step = _site.Heard.WaitForEvent("clock.noted");
        Assert.Equal("gps", (string?)step.Data["clock_source"]);
        AssertIsSatelliteTime((string)_site.RoundTrip("late").Json["time"]!);
        _site.Service.Terminate();
        Child.Run(Repository.Executable, "report", "--config", _site.ConfigPath, "--out", _site.Folder["trip"]);
        var early = File.ReadLines(_site.Folder["trip/readings.csv"]).Single(line => line.Contains(",early,"));
        AssertIsSatelliteTime(early.Split(',')[0]);
        AssertIsSatelliteTime(
            $"{TimeRange.ToDate(History.Read(_site.Data, history => history.Rules())[0].UnixMilliseconds):O}"
        );
    }

    [Fact]
    public void The_simulated_receiver_can_be_probed()
    {
        using var device = new Simulator("gps", celsius: 0);
        var config = _site.Folder.Write("simulated.yaml", device.Sources);
        using var probe = Child.EdgeMonitor("probe", "simulated", "--config", config);

        Assert.Matches(@"position +51\.9\d+, 4\.4\d+ at 20", probe.WaitForLine("position"));
    }

    public void Dispose()
    {
        _receiver.Dispose();
        _site.Dispose();
    }

    private void AssertIsSatelliteTime(string time) =>
        Assert.Equal(
            DateTimeOffset.UtcNow + _satellitesAhead,
            DateTimeOffset.Parse(time, CultureInfo.InvariantCulture),
            TimeSpan.FromHours(1)
        );

    private Child? Connect(string way)
    {
        if (way == "serial")
        {
            _site.MoreSources = $", {{ type: gps, port: {_site.Folder["gps"]} }}";
            return null;
        }

        var port = Mosquitto.FreePort();
        _site.MoreSources = $", {{ type: gps, host: 127.0.0.1, port: {port} }}";

        // In a namespace of its own gpsd stays the user that it began as, and so can open the new terminal. It also
        // leaves no shared memory behind.
        string[] isolated = ["--user", "--map-user=1", "--ipc", Needs.Program("gpsd", "gpsd")];
        using var trial = new Child("unshare", [.. isolated, "-V"]);
        Assert.SkipUnless(trial.WaitForExit() == 0, "needs the right to make a user namespace");
        var gpsd = new Child("unshare", [.. isolated, "-N", "-b", "-D3", "-S", $"{port}", _site.Folder["gps"]]);
        gpsd.WaitForLine("listening on port");
        return gpsd;
    }

    /// <summary>Keeps the receiver talking, and raises alarms until one has that latitude.</summary>
    private Received AlarmOnceLatitudeIs(double? latitude, Action speak) =>
        Eventually.Found(
            () =>
            {
                speak();
                Thread.Sleep(500);
                var alarm = _site.RoundTrip($"t{++_alarms}");
                return (double?)alarm.Data["latitude"] == latitude ? alarm : null;
            },
            $"an alarm at latitude '{latitude}'",
            () => _site.Service.Transcript
        );

    private void Say(string place, int checksumError = 0)
    {
        var time = DateTime.UtcNow + _satellitesAhead;
        var body = $"GPRMC,{time:HHmmss.ff},{place},22.4,84.4,{time:ddMMyy},,";
        var checksum = body.Aggregate(checksumError, (sum, next) => sum ^ next);
        _receiver.Write($"${body}*{checksum:X2}\r\n");
    }
}
