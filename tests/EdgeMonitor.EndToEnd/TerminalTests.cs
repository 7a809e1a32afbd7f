using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using EdgeMonitor.EndToEnd.Rigs;
using EdgeMonitor.Storage;

namespace EdgeMonitor.EndToEnd;

public sealed class TerminalTests : IDisposable
{
    private readonly Site _site = new();

    [Fact]
    public void Every_command_has_help_with_an_example_within_80_columns()
    {
        var overall = Child.Run(Repository.Executable, "--help");
        var commands = overall
            .SkipWhile(line => line != "Commands:")
            .Skip(1)
            .TakeWhile(line => line.Length > 0)
            .Where(line => line[2] != ' ')
            .Select(line => line.Trim().Split(' ')[0])
            .ToList();

        Assert.Contains("doctor", commands);
        Assert.All(commands, command =>
        {
            var help = Child.Run(Repository.Executable, command, "--help");
            Assert.Contains(help, line =>
                line.StartsWith($"  edgemonitor {command}", StringComparison.Ordinal) && !line.Contains("--help")
            );
            Assert.All(help.Concat(overall), line => Assert.True(line.Length <= 80, line));
        });
    }

    [Theory]
    [InlineData("reefer", "utf-16")]
    [InlineData("cold-room", "utf-8")]
    [InlineData("conveyor", "latin1")]
    public void Init_writes_a_configuration_that_stays_valid_as_windows_editors_save_it(string kind, string encoding)
    {
        var path = _site.Folder["new.yaml"];
        Child.Run(Repository.Executable, "init", kind, "--out", path);
        File.WriteAllText(
            path,
            File.ReadAllText(path).Replace("-1 ", "-kühl ").ReplaceLineEndings("\r\n"),
            Encoding.GetEncoding(encoding)
        );

        Assert.Contains(
            "-kühl reads 1 source",
            string.Join(' ', Child.Run(Repository.Executable, "check", "--config", path))
        );
        using var again = Child.EdgeMonitor("init", kind, "--out", path);
        Assert.Equal(2, again.WaitForExit());
    }

    [Fact]
    public void Status_tail_ack_and_shelve_work_on_a_service_whose_uplink_is_down()
    {
        _site.Broker.Stop();
        _site.Start().WaitForLine("cannot reach");
        _site.Send("t1,5", "t2,6", "cold,-5");
        _site.Service.WaitForLine("t2 above");
        using var following = Child.EdgeMonitor(
            "tail",
            "--config",
            _site.ConfigPath,
            "--subject",
            "t*",
            "--severity",
            "warning"
        );
        following.WaitForLine("t2 above");

        Assert.Equal(["excursion on t1 is now acknowledged"], Run("ack", "t1", "--by", "night shift"));
        Assert.Equal(["excursion on t2 is now shelved"], Run("shelve", "t2", "--for", "2h"));

        following.WaitForLine("acknowledged by night shift");
        var status = Run("status");
        Assert.All(status, line => Assert.True(line.Length <= 80 && !line.Contains('\e'), line));
        Assert.All(
            [
                "on t1, acknowledged",
                "on t2, shelved for 2 h",
                "-5.0 °C",
                "DOWN: nothing is listening",
                "4 events",
                "room for about",
            ],
            text => Assert.Contains(text, string.Join('\n', status))
        );
        Assert.Equal(4, (int)JsonNode.Parse(Assert.Single(Run("status", "--json")))!["status"]!["backlog"]!["events"]!);
        Assert.Equal(3, following.Output.Length);
        Assert.Equal(
            "shelve",
            (string?)JsonNode.Parse(Assert.Single(Run("tail", "-n", "1", "--json", "--no-follow")))!["data"]!["action"]
        );
        Assert.Empty(Run("tail", "--until", "1h"));
        Assert.Empty(Run("tail", "--since", "1h", "--kind", "blockage", "--no-follow"));
        Assert.Contains("has no alarm", Fail(2, "ack", "cold"));
        Assert.Contains("active alarm is 't2'", Fail(2, "ack", "T-2"));
        _site.Service.Terminate();
        Assert.Contains("no service is running", Fail(1, "status"));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("1", false)]
    public void Colour_needs_a_terminal_and_no_NO_COLOR(string noColour, bool isColoured)
    {
        _site.Start();
        _site.RoundTrip("t1");
        using var terminal = new Devices.Posix.PseudoTerminal();

        using var status = new Child(
            "/bin/sh",
            ["-c", $"exec '{Repository.Executable}' status --data {_site.Data} > {terminal.Path}"],
            ("NO_COLOR", noColour),
            ("TERM", "xterm")
        );
        status.WaitForExit();

        var (shown, buffer) = ("", new byte[4096]);
        Eventually.True(
            () => (shown += Encoding.UTF8.GetString(buffer, 0, terminal.Read(buffer, TimeSpan.Zero))).Contains("Store"),
            "the whole status"
        );
        Assert.Equal(isColoured, shown.Contains("\e[31m"));
    }

    [Fact]
    public void A_command_that_follows_ends_when_its_pipe_closes()
    {
        _site.Start();
        _site.RoundTrip("t1");

        Assert.Equal(
            2,
            Child
                .Run(
                    "/bin/sh",
                    "-c",
                    $"'{Repository.Executable}' tail --data {_site.Data} | head -1; '{Repository.Executable}' status --watch --data {_site.Data} | head -1"
                )
                .Length
        );
    }

    [Fact]
    public void Doctor_passes_a_sound_gateway_and_gives_a_fix_for_each_fault()
    {
        _site.Start();
        _site.RoundTrip("t1");
        Assert.Superset(
            new HashSet<string> { "service", "source cabin", "disk", "broker" },
            Run("doctor")
                .Where(line => line.StartsWith("ok", StringComparison.Ordinal))
                .Select(line => line[6..].Split(':')[0])
                .ToHashSet()
        );

        var certificates = new Certificates(_site.Folder);
        using var authority = certificates.Authority("ca");
        certificates.Issue(authority, "old", "truck-12", daysLeft: -1);
        _site.Service.Terminate();
        _site.Device.Dispose();
        _site.Mqtt =
            $"url: \"mqtts://127.0.0.1:{Mosquitto.FreePort()}\", cert_file: {_site.Folder["old.crt"]}, key_file: {_site.Folder["old.key"]}";
        _site.Configure("");

        var findings = Fail(1, "doctor")
            .Replace("\n      ", " ")
            .Split('\n')
            .Where(line => line.StartsWith("FAULT", StringComparison.Ordinal))
            .ToList();
        Assert.Equal(["source cabin", "certificate", "broker"], findings.Select(line => line[6..].Split(':')[0]));
        Assert.All(findings, finding => Assert.Contains("fix: ", finding));
    }

    [Theory]
    [InlineData("http")]
    [InlineData("broker")]
    public void Doctor_finds_that_another_program_has_a_port_of_the_stopped_service(string section)
    {
        using TcpListener other = new(IPAddress.Loopback, 0);
        other.Start();
        var address = $"{other.LocalEndpoint}";
        _site.Configure($"{section}: {{ listen: \"{address}\" }}");

        Assert.Contains($"FAULT {section}.listen: another program has {address}", Fail(1, "doctor"));
        other.Stop();
        Assert.Contains($"ok    {section}.listen: {address} is free", Run("doctor"));
    }

    [Fact]
    public void Doctor_does_not_take_the_running_service_for_another_program()
    {
        _site.Start($"http: {{ listen: {Mosquitto.FreePort()} }}");

        Assert.DoesNotContain(Run("doctor"), line => line.Contains("http.listen"));
    }

    [Fact]
    public void Doctor_names_a_silent_probe_on_a_sound_port()
    {
        _site.Start("temperature: [{ match: rear, silent_after: 1s }]");
        _site.Send("rear,4");
        _site.Heard.WaitForEvent("sensor.raised", "rear");

        Assert.Contains(Run("doctor"), line => line.Contains("sensors: ") && line.Contains("rear"));
    }

    [Fact]
    public void Doctor_finds_that_a_relative_port_does_not_exist()
    {
        var config = _site.Folder.Write(
            "slip.yaml",
            $"{{ data: {_site.Data}, mqtt: off, sources: [{{ type: serial-lines, port: buss }}] }}"
        );

        using var doctor = Child.EdgeMonitor("doctor", "--config", config);

        Assert.Equal(1, doctor.WaitForExit());
        Assert.Contains("buss does not exist", doctor.Transcript);
    }

    [Fact]
    public void A_report_from_the_store_shows_who_acknowledged()
    {
        _site.Start();
        _site.Send("=t1,-18.5");
        _site.RoundTrip("=t1");
        Run("ack", "=t1", "--by", "@night <b>shift</b>");
        _site.Service.Terminate();

        Run("report", "--from", "1h", "--out", _site.Folder["trip"]);

        Assert.Contains(
            "@night &lt;b&gt;shift&lt;/b&gt; (command line)",
            File.ReadAllText(_site.Folder["trip/report.html"])
        );
        Assert.EndsWith(",'=t1,-18.5,°C", File.ReadAllLines(_site.Folder["trip/readings.csv"])[1]);
        Assert.Contains(",excursion acknowledge,,,,'@night", File.ReadAllText(_site.Folder["trip/events.csv"]));
    }

    [Fact]
    public void A_zones_alarm_belongs_to_the_probe_that_raised_it_and_not_to_its_neighbour()
    {
        _site.Start("""temperature: [{ match: "*", zone: room, limits: [{ above: 8 }] }]""");
        _site.Send("ceiling,4", "wall,12");
        _site.Heard.WaitForEvent("excursion.raised", "room");

        Assert.DoesNotContain(
            "alarm",
            Run("status").Single(line => line.StartsWith("  ceiling", StringComparison.Ordinal))
        );
        Assert.Equal(["excursion on room is now acknowledged"], Run("ack", "wall"));
        Assert.Equal(2, Run("tail", "--subject", "wall", "--no-follow").Length);
        _site.Service.Terminate();
        _site.Configure("""temperature: [{ match: "*", zone: renamed, limits: [{ above: 8 }] }]""");
        Run("report", "--out", _site.Folder["trip"]);
        Assert.Equal(
            ["wall"],
            File.ReadLines(_site.Folder["trip/events.csv"]).Skip(1).Select(line => line.Split(',')[1]).Distinct()
        );
        Assert.Contains(",wall,excursion acknowledge,", File.ReadAllText(_site.Folder["trip/events.csv"]));
    }

    [Theory]
    [InlineData(
        "UPDATE events SET payload = CAST(replace(CAST(payload AS TEXT), '5.0', '4.0') AS BLOB) WHERE sequence = 2",
        "event 2"
    )]
    [InlineData("DELETE FROM events WHERE sequence = 1", "event 2")]
    [InlineData("DELETE FROM events WHERE sequence = 3", "newest records were removed")]
    [InlineData("UPDATE readings SET packed = substr(packed, 1, length(packed) - 3)", "block 1")]
    [InlineData("DELETE FROM events; DELETE FROM chains WHERE name = 'alarms'", "NOT FOUND")]
    public void Verify_finds_an_edited_or_removed_record(string tampering, string finding)
    {
        _site.Mqtt += ", status_every: 1s";
        _site.Start();
        _site.Send("t1,5", "t2,5", "t3,5");
        var head = (string)
            _site.Heard.WaitForStatus(status => (int?)status["active_alarms"] == 3).Json["chains"]!["alarms"]!;
        _site.Service.Terminate();
        Assert.Contains("alarms: 3 events, intact", Run("verify", "--head", head));

        using (var store = StoreFile.OpenToWrite(Path.Combine(_site.Data, StoreFormat.FileName)))
            store.Database.Run(tampering);

        Assert.Contains(finding, Fail(1, "verify", "--head", head));
    }

    public void Dispose() => _site.Dispose();

    private string[] Run(params string[] arguments) =>
        Child.Run(Repository.Executable, [.. arguments, "--config", _site.ConfigPath]);

    private string Fail(int exitCode, params string[] arguments)
    {
        using var child = Child.EdgeMonitor([.. arguments, "--config", _site.ConfigPath]);
        Assert.Equal(exitCode, child.WaitForExit());
        return child.Transcript;
    }
}
