using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Import;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Replaying;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Storage;
using EdgeMonitor.Terminal;

namespace EdgeMonitor.Commands;

internal static class ReportCommand
{
    private const int SensorsShown = 20;
    private const int StepsShown = 5;

    public static Command Create()
    {
        Argument<string[]> files = new("FILE")
        {
            Description = "Loggers' exports; with none, the service's store is read",
            Arity = ArgumentArity.ZeroOrMore,
        };
        Option<string> folder = new("--out")
        {
            Description = "The folder for report.html and the PDF and CSV files",
            HelpName = "FOLDER",
            DefaultValueFactory = _ => "report",
        };
        var from = new TimeFlag("--from", "The start, or how long ago, such as 7d");
        var to = new TimeFlag("--to", "The end; a date alone is its first moment");
        Option<string[]> sensors = new("--sensor")
        {
            Description = "Only this sensor; * is a wildcard; may be repeated",
            HelpName = "NAME",
        };
        Option<string> title = new("--title")
        {
            Description = "The report's heading",
            HelpName = "TEXT",
            DefaultValueFactory = _ => "Temperature report",
        };
        var profile = ReplayCommand.ProfileOption();
        DefrostFlag defrost = new();
        Option<bool> currentRules = new("--current-rules")
        {
            Description = "Judge by the limits configured now, not by those of the time; --profile implies it",
        };

        ExplainedCommand command = new(
            "report",
            "Write a printable temperature report for a trip or period",
            "report --from '2026-01-05 06:00' --to '2026-01-06 18:00'",
            "report logger.csv --profile vaccine --out trip-7"
        )
        {
            files,
            folder,
            from.Option,
            to.Option,
            sensors,
            title,
            profile,
            defrost.Option,
            currentRules,
        };
        var ticket = new TicketFlags(command);
        var service = new ServiceFlags(command);
        var fileFlags = new FileFlags(command, readsSignals: true);
        command.SetAction(parsed =>
        {
            var paths = parsed.GetValue(files) ?? [];
            var patterns = parsed.GetValue(sensors) ?? [];
            var output = parsed.GetRequiredValue(folder);
            RefuseToOverwrite(paths, output);
            var options = LoadOptions(parsed, readsStore: paths.Length == 0);
            if (options is null)
                return CommandLine.Unusable;
            var signals = fileFlags.Signals(parsed, options.Detection);
            var detection = options.Detection with { Zone = signals.Reading.Zone ?? options.Detection.Zone };
            if (paths.Length == 0 && defrost.IsGiven(parsed))
            {
                throw new InputException(
                    "--defrost applies to files; a store's alarms are reported as they were raised"
                );
            }
            detection = defrost.Apply(parsed, detection);
            var trip = new Trip(detection, name =>
                patterns.Length == 0 || patterns.Any(pattern => NamePattern.Matches(pattern, name))
            )
            {
                From = from.Read(parsed, detection.Zone),
                To = to.Read(parsed, detection.Zone),
            };
            if (trip.From >= trip.To)
                throw new InputException("--to is not later than --from; a date alone means its first moment");
            foreach (var named in detection.Temperature.Rules.SelectMany(rule => rule.Named))
                trip.Expect(named.Name);
            var usesCurrentRules = parsed.GetValue(currentRules) || parsed.GetValue(profile) is not null;
            if (paths.Length == 0)
            {
                History.Read(options.DataFolder, history =>
                    GatherStored(trip, history, options.Gateway, usesCurrentRules)
                );
            }
            else
            {
                GatherFiles(trip, paths, signals, detection);
            }

            var records = trip.Records();
            if (records.Count == 0 && paths.Length == 0)
            {
                throw new InputException(
                    "there are no readings to report; a running service stores them once a minute"
                );
            }
            if (records.Count == 0)
                throw new InputException("there are no readings to report");
            OutputFolder.Make(output);
            TripFiles.Write(output, parsed.GetRequiredValue(title), trip, records, ticket.Read(parsed, records));
            Summarise(records);
            TellCaveats(trip, records);
            Console.WriteLine($"Open {Path.Combine(output, TripFiles.Page)}");
            return CommandLine.Success;
        });
        return command;

        GatewayOptions? LoadOptions(ParseResult parsed, bool readsStore)
        {
            if (readsStore)
                return service.Load(parsed, parsed.GetValue(profile));
            return ConfigFile.Load(service.GivenConfig(parsed), CommandLine.Tell, parsed.GetValue(profile));
        }
    }

    private static void RefuseToOverwrite(string[] inputs, string folder)
    {
        var outputs = TripFiles.Names.Select(name => Path.GetFullPath(Path.Combine(folder, name))).ToList();
        if (inputs.FirstOrDefault(path => outputs.Contains(Path.GetFullPath(path))) is { } input)
            throw new InputException($"--out {folder}: that would overwrite {input}");
    }

    private static void TellCaveats(Trip trip, IReadOnlyList<SensorRecord> records)
    {
        if (new TripWording(trip).UnrecordedRules(records) is { } caveat)
            Screen.Write(caveat, hanging: 2, Tone.Caution);
        foreach (var note in trip.ClockNotes.Take(StepsShown))
            Screen.Write(note.Text, hanging: 2, Tone.Caution);
        if (trip.ClockNotes.Count > StepsShown)
            Console.WriteLine($"and {Words.Count(trip.ClockNotes.Count - StepsShown, "more step")} of the clock");
        if (trip.Missing.Any())
        {
            Screen.Write(
                $"No readings in this period from {string.Join(", ", trip.Missing)}",
                hanging: 2,
                Tone.Caution
            );
        }
    }

    /// <summary>A probe that failed before the period leaves no trace within it.</summary>
    private static void ExpectProbesThatHadFailed(Trip trip, History history)
    {
        if (trip.From is null)
            return;
        var lastingFaults = history
            .Events(0, null, trip.From, isNewestFirst: true)
            .Where(stored => stored.Kind == Kinds.Sensor)
            .DistinctBy(stored => stored.Subject)
            .Where(stored => stored.Phase != Phase.Cleared)
            .Select(history.Clock.Correct);
        foreach (var fault in lastingFaults.Where(fault => fault.Facts.Names(fault.Subject)))
            trip.Expect(fault.Subject);
    }

    private static string DescribeRange(SensorRecord sensor)
    {
        if (sensor.Limits.Count == 0)
            return "no limits (see --profile)";
        var beyond = sensor.SecondsBeyond(Side.High) + sensor.SecondsBeyond(Side.Low);
        var range = $"{Words.Count(sensor.Excursions.Count, "excursion")}, {Words.Duration(beyond)} out of range";
        if (sensor.Rules.Count > 1)
            range += $"; {Words.Count(sensor.Rules.Count - 1, "change")} of rules";
        return range;
    }

    private static Trip GatherStored(Trip trip, History history, string gateway, bool usesCurrentRules)
    {
        using var bar = ProgressBar.OnStandardError();
        history.Progress = done => bar.Show("reading", done);
        if (!usesCurrentRules)
            trip.JudgeBy(history.Rules());
        var limits = usesCurrentRules ? "configured now" : "of the time, where the store has them";
        trip.Provenance.Add(
            $"From the store of gateway {gateway}, on {DateTime.UtcNow:yyyy-MM-dd HH:mm} UTC. "
                + $"Limits are those {limits}; alarms are as they were raised."
        );
        foreach (var reading in history.Readings(trip.From, trip.To))
            trip.Add(reading);
        foreach (var stored in history.Events(0, trip.From, trip.To))
            trip.Add(history.Clock.Correct(stored));
        foreach (var step in history.Clock.StepsAffecting(TimeRange.Of(trip.From, trip.To)))
            trip.ClockNotes.Add(ClockNote.Of(step, trip.Zone));
        if (history.Clock.HasTooManySteps)
        {
            var caveat = $"Only the latest {ClockHistory.MaxSteps:N0} steps of the clock are corrected for.";
            trip.Provenance.Add(caveat);
            bar.Tell($"warning: {caveat}");
        }

        ExpectProbesThatHadFailed(trip, history);
        history.Progress = done => bar.Show("verify", done);
        foreach (var chain in history.Verify(new HashSet<string>()))
        {
            trip.Chains.Add($"Hash chain of {chain.Name}: {Verdict(chain)}, head {chain.Head}");
            if (chain.BreakCount > 0)
                bar.Tell($"warning: the stored {chain.Name} have been altered or damaged; see 'edgemonitor verify'");
        }

        return trip;
    }

    private static string Verdict(ChainCheck chain) => chain.BreakCount == 0 ? "intact" : "BROKEN";

    private static void GatherFiles(Trip trip, string[] paths, SignalOptions signals, DetectionOptions detection)
    {
        using var bar = ProgressBar.OnStandardError();
        var unusable = 0L;
        var replay = new Replay(detection, Keep, bar.Tell, done => bar.Show("reading", done));
        replay.Run(paths, signals, (engine, signal) =>
        {
            var time = engine.Sink.Calendar.ToUtc(signal.Time);
            if (engine.Temperature.LatestReading is not var (sensor, value))
                unusable++;
            else if (trip.Covers(time))
                trip.Add(new StoredReading(sensor, time.ToUnixTimeMilliseconds(), value));
            else
                trip.Expect(sensor);
        });
        if (replay.Calls.Suggestion is { } suggestion)
            bar.Tell(suggestion);
        trip.Provenance.AddRange(replay.Understood.Select(line => $"From {line}"));
        trip.Provenance.Add(
            "Alarms and defrosts are what EdgeMonitor would have reported. Left out: "
                + $"{Words.Count(replay.Skipped, "unreadable value")} and "
                + $"{Words.Count(unusable, "implausible reading")}."
        );

        void Keep(MonitorEvent happened)
        {
            if (trip.Covers(happened.Time))
                trip.Add(happened);
        }
    }

    private static void Summarise(IReadOnlyList<SensorRecord> records)
    {
        foreach (var sensor in records.Take(SensorsShown))
        {
            var extremes = $"{sensor.Rule.Unit.Show(sensor.Min.Value)} to {sensor.Rule.Unit.Show(sensor.Max.Value)}";
            var gaps = Words.Count(sensor.Gaps.Count, "gap");
            Screen.Write($"{sensor.Name}: {extremes}; {DescribeRange(sensor)}; {gaps}", hanging: 2);
        }

        if (records.Count > SensorsShown)
            Console.WriteLine($"and {records.Count - SensorsShown} more");
    }
}
