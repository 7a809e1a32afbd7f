using System.CommandLine;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Incidents;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Import;
using EdgeMonitor.Import.Layout;
using EdgeMonitor.Replaying;
using EdgeMonitor.Reports.Trips;
using EdgeMonitor.Reports.Trips.Files;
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
        Option<string?> reference = new("--trip")
        {
            Description = "The latest trip with this reference, or the last that started before --to",
            HelpName = "REFERENCE",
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
            DefaultValueFactory = _ => TripFiles.UsualTitle,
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
            "report --trip R-1042",
            "report --from '2026-01-05 06:00' --to '2026-01-06 18:00'",
            "report logger.csv --profile vaccine --out trip-7"
        )
        {
            files,
            folder,
            reference,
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
            using var trip = ChoosePeriod(
                parsed,
                options with
                {
                    Detection = detection,
                },
                readsStore: paths.Length == 0
            );
            var usesCurrentRules = parsed.GetValue(currentRules) || parsed.GetValue(profile) is not null;
            if (paths.Length == 0)
                GatherStored(trip, options, usesCurrentRules);
            else
                GatherFiles(trip, paths, signals, detection);

            var records = trip.Records();
            if (records.Count == 0 && paths.Length == 0)
            {
                throw new InputException(
                    "there are no readings to report; a running service stores them once a minute"
                );
            }
            if (records.Count == 0 && trip.Unusable.Any())
                throw new InputException($"there are no readings to report: {DescribeUnusable(trip)}");
            if (records.Count == 0)
                throw new InputException("there are no readings to report");
            Write(
                output,
                parsed.GetRequiredValue(title),
                trip,
                records,
                ticket.Amend(TripTicket.Of(trip, records), parsed)
            );
            Console.WriteLine($"Open {Path.Combine(output, TripFiles.Page)}");
            return CommandLine.Success;
        });
        return command;

        Trip ChoosePeriod(ParseResult parsed, GatewayOptions options, bool readsStore)
        {
            var patterns = parsed.GetValue(sensors) ?? [];
            var start = from.Read(parsed, options.Detection.Zone);
            var end = to.Read(parsed, options.Detection.Zone);
            if (parsed.GetValue(reference) is { } wanted)
            {
                if (!readsStore || start is not null)
                {
                    throw new InputException(
                        "--trip takes its start from the service's store; leave out --from and any file"
                    );
                }
                return Trip.Of(FindTrip(options, wanted, end), options.Detection, Wants);
            }

            if (start >= end)
                throw new InputException("--to is not later than --from; a date alone means its first moment");
            Trip trip = new(options.Detection, Wants) { From = start, To = end };
            trip.ExpectNamedSensors();
            return trip;

            bool Wants(string name) =>
                patterns.Length == 0 || patterns.Any(pattern => NamePattern.Matches(pattern, name));
        }

        GatewayOptions? LoadOptions(ParseResult parsed, bool readsStore)
        {
            if (readsStore)
                return service.Load(parsed, parsed.GetValue(profile));
            return ConfigFile.Load(service.GivenConfig(parsed), CommandLine.Tell, parsed.GetValue(profile));
        }
    }

    /// <summary>As <c>report --trip</c> with no other flag.</summary>
    public static void WriteTrip(GatewayOptions options, string reference, string folder)
    {
        using var trip = Trip.Of(FindTrip(options, reference, startedBefore: null), options.Detection, _ => true);
        GatherStored(trip, options, usesCurrentRules: false);
        var records = trip.Records();
        Write(folder, TripFiles.UsualTitle, trip, records, TripTicket.Of(trip, records));
    }

    private static ListedTrip FindTrip(GatewayOptions options, string reference, DateTimeOffset? startedBefore)
    {
        var trips = History.Read(options.DataFolder, TripList.Read);
        var found = TripList.Find(trips, reference, startedBefore);
        if (trips.Count(trip => trip.Reference == reference) is > 1 and var count)
        {
            var start = TimeZoneInfo.ConvertTime(found.Start, options.Detection.Zone);
            CommandLine.Tell(
                $"{count} trips have this reference. This is the one of {start:yyyy-MM-dd HH:mm}; --to picks another."
            );
        }

        return found;
    }

    private static void Write(
        string folder,
        string title,
        Trip trip,
        IReadOnlyList<SensorRecord> records,
        Ticket ticket
    )
    {
        OutputFolder.Make(folder);
        TripFiles.Write(folder, title, trip, records, ticket);
        Summarise(records);
        TellCaveats(trip, records);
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
        if (trip.Unusable.Any())
            Screen.Write($"Left out: {DescribeUnusable(trip)}", hanging: 2, Tone.Caution);
        if (trip.Missing.Any())
        {
            Screen.Write(
                $"No readings in this period from {string.Join(", ", trip.Missing)}",
                hanging: 2,
                Tone.Caution
            );
        }
    }

    private static string DescribeUnusable(Trip trip)
    {
        var names = string.Join(", ", trip.Unusable.Take(SensorsShown).Select(name => PlainText.Excerpt(name)));
        return $"every value of {names} is unreadable, or implausible as a temperature; see --column and --input-unit";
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

    private static void GatherStored(Trip trip, GatewayOptions options, bool usesCurrentRules)
    {
        using var bar = ProgressBar.OnStandardError();
        History.Read(options.DataFolder, history => new StoreReader(history, options.Gateway)
            {
                UsesCurrentRules = usesCurrentRules,
                Progress = bar.Show,
                Warn = warning => bar.Tell($"warning: {warning}"),
            }.Gather(trip));
    }

    private static void GatherFiles(Trip trip, string[] paths, SignalOptions signals, DetectionOptions detection)
    {
        using var bar = ProgressBar.OnStandardError();
        var unusable = 0L;
        ReplayedRules rules = new();
        var replay = new Replay(detection, Keep, bar.Tell, done => bar.Show("reading", done));
        Calendar calendar = new(detection.Zone);
        replay.Run(paths, signals with { Omitted = Omit }, (engine, signal) =>
        {
            rules.Follow(engine);
            var time = engine.Sink.Calendar.ToUtc(signal.Time);
            if (engine.Temperature.LatestReading is not var (sensor, value))
            {
                if (!engine.Temperature.IsSensor(signal.Subject))
                    return;
                unusable++;
                trip.AddSkippedReading(signal.Subject, time);
            }
            else if (trip.Covers(time))
            {
                trip.Add(new StoredReading(sensor, time.ToUnixTimeMilliseconds(), value));
            }
            else
            {
                trip.Expect(sensor);
            }
        });
        foreach (var guess in replay.Guesses)
            bar.Tell($"warning: {guess}");
        if (replay.Calls.Suggestion is { } suggestion)
            bar.Tell(suggestion);
        if (rules.Changes.Count > 0)
            trip.JudgeBy(rules.Changes);
        trip.LeftOut.AddRange(replay.LeftOut);
        if (unusable > 0)
            trip.LeftOut.Add($"{Words.Count(unusable, "reading")} outside the plausible range of temperatures");
        if (trip.Unusable.Any())
            trip.LeftOut.Add(DescribeUnusable(trip));
        trip.Provenance.AddRange(replay.Understood.Select(line => $"From {line}"));
        trip.Provenance.Add(
            "Alarms and defrosts are what EdgeMonitor would have reported. Left out: "
                + $"{Words.Count(replay.Skipped, "unreadable value")} and "
                + $"{Words.Count(unusable, "implausible reading")}."
        );

        void Omit(Omission omission)
        {
            if (omission.Sensor is { } sensor)
                trip.AddSkippedReading(sensor, calendar.ToUtc(omission.From));
            else
                trip.AddSkippedRow(calendar.ToUtc(omission.From), calendar.ToUtc(omission.To));
        }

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
            if (sensor.SkippedReadings > 0)
                gaps += $"; {Words.Count(sensor.SkippedReadings, "reading")} skipped";
            Screen.Write($"{sensor.Name}: {extremes}; {DescribeRange(sensor)}; {gaps}", hanging: 2);
        }

        if (records.Count > SensorsShown)
            Console.WriteLine($"and {records.Count - SensorsShown} more");
    }
}
