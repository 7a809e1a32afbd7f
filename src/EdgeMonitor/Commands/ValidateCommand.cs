using System.CommandLine;
using System.Globalization;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Baselines;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Import.Tables;
using EdgeMonitor.Reports.Validation;

namespace EdgeMonitor.Commands;

internal sealed class ValidateCommand
{
    private const double DefaultZ = 3;
    private const int DefaultMinCount = 5;

    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "The records to check; - is standard input",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _stats = new("--stats")
    {
        Description = "The stored statistics; --add or --merge makes them",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<string[]> _keys = new("--key")
    {
        Description = "A column of the key; may be repeated",
        HelpName = "NAME",
    };
    private readonly Option<string[]> _fields = new("--field")
    {
        Description = "A column of numbers to check; may be repeated",
        HelpName = "NAME",
    };
    private readonly Option<TimeSlots?> _hours = Flags.Parsed(
        "--hours",
        "TIMES",
        "Separate statistics from these times, as 08:00,18:00",
        TimeSlots.Expected,
        ParseHours
    );

    private readonly Option<bool> _weekday = new("--weekday") { Description = "Separate statistics for each weekday" };
    private readonly Option<string?> _test = new("--test")
    {
        Description = "zscore or chebyshev [default: zscore]",
        HelpName = "TEST",
    };
    private readonly Option<double?> _z = Number(
        "--z",
        $"The zscore test's limit [default: {DefaultZ}]",
        "a number above 0",
        double.MaxValue
    );
    private readonly Option<double?> _probability = Number(
        "--probability",
        $"The chebyshev test's limit [default: {DeviationTest.DefaultProbability}]",
        "a number above 0, up to 1",
        1
    );
    private readonly Option<int?> _minCount = Whole(
        "--min-count",
        $"A key with fewer values is unchecked [default: {DefaultMinCount}]",
        2
    );
    private readonly Option<string> _write = new("--write")
    {
        Description = "all, valid, invalid or none",
        HelpName = "WHICH",
        DefaultValueFactory = _ => "all",
    };
    private readonly Option<bool> _add = new("--add") { Description = "Then add the records to the statistics" };
    private readonly Option<bool> _addValid = new("--add-valid")
    {
        Description = "The same, without the invalid records",
    };
    private readonly Option<string?> _increment = new("--increment")
    {
        Description = "The increment to add to, such as 2026-01-05 [default: the time now]",
        HelpName = "NAME",
    };
    private readonly Option<int?> _window = Whole("--window", "Keep only the last N increments, from now on", 1);
    private readonly Option<string[]> _merge = new("--merge")
    {
        Description = "First merge in these statistics; may be repeated",
        HelpName = "FILE",
    };

    public static Command Create() => new ValidateCommand().Build();

    private static TimeSlots? ParseHours(string text)
    {
        if (TimeSlots.ParseStarts(text) is not { } starts)
            return null;
        return new(starts, ByWeekday: false);
    }

    private static Option<double?> Number(string name, string description, string expected, double max) =>
        Flags.Number<double>(name, "N", description, expected, NumberStyles.Float, number =>
            number > 0 && number <= max
        );

    private static Option<int?> Whole(string name, string description, int min) =>
        Flags.Number<int>(name, "N", description, $"a whole number of {min} or more", NumberStyles.Integer, number =>
            number >= min
        );

    private ExplainedCommand Build()
    {
        _test.AcceptOnlyFromAmong("zscore", "chebyshev");
        _write.AcceptOnlyFromAmong("all", "valid", "invalid", "none");
        ExplainedCommand command = new(
            "validate",
            "Check records against stored statistics for their keys",
            "validate may.csv --stats s.json --key store --field quantity --add",
            "validate june.csv --stats s.json --write invalid",
            "validate --stats fleet.json --merge a.json --merge b.json"
        )
        {
            _file,
            _stats,
            _keys,
            _fields,
            _hours,
            _weekday,
            _test,
            _z,
            _probability,
            _minCount,
            _write,
            _add,
            _addValid,
            _increment,
            _window,
            _merge,
        };
        var fileFlags = new FileFlags(command, readsSignals: false);
        command.SetAction(parsed => Run(parsed, fileFlags.Reading(parsed)));
        return command;
    }

    private int Run(ParseResult parsed, ReadOptions reading)
    {
        var path = parsed.GetValue(_file);
        var statsPath = parsed.GetRequiredValue(_stats);
        var others = parsed.GetValue(_merge) ?? [];
        var adding = AddingOf(parsed);
        var limit = Limit(parsed);
        var changes = adding != Adding.None || others.Length > 0;
        if (path is null && others.Length == 0)
            throw new InputException("give a FILE to check, or statistics to --merge");
        if (changes)
            WholeFile.CheckTarget("--stats", statsPath, [path ?? "", .. others]);

        var statistics = Load(parsed, reading, mayMake: changes);
        if (statistics.Layout.ToString() != LayoutFrom(parsed, reading, statistics.Layout).ToString())
        {
            throw new InputException(
                $"{statsPath}: it holds {statistics.Layout}, and the flags ask for something else"
            );
        }
        foreach (var other in others)
            statistics.Merge(StatisticsFile.Read(other), other);
        statistics.Window = parsed.GetValue(_window) ?? statistics.Window;
        statistics.Slide();

        if (path is not null)
        {
            using var table = new Table(path, CommandLine.Tell, reading with { Zone = statistics.Layout.Zone });
            using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
            var validator = new Validator(table, statistics, limit, parsed.GetValue(_minCount) ?? DefaultMinCount);
            var added = validator.Run(output, parsed.GetRequiredValue(_write), adding);
            if (added.Count > 0)
            {
                statistics.Add(
                    parsed.GetValue(_increment) ?? $"{TimeProvider.System.GetUtcNow():yyyy-MM-ddTHH:mm:ss.fffZ}",
                    added
                );
            }
            output.Flush();
            CommandLine.Tell(validator.Summary);
        }

        if (changes)
        {
            statistics.Slide();
            WholeFile.Replace(statsPath, stream => StatisticsFile.Write(statistics, stream));
            CommandLine.Tell(
                $"{statsPath} now holds {Words.Count(statistics.Totals().Count, "key")} in "
                    + $"{Words.Count(statistics.Increments.Count, "increment")}."
            );
        }

        return CommandLine.Success;
    }

    private Adding AddingOf(ParseResult parsed)
    {
        if (parsed.GetValue(_addValid))
            return Adding.Valid;
        if (parsed.GetValue(_add))
            return Adding.All;
        return Adding.None;
    }

    private KeyedStatistics Load(ParseResult parsed, ReadOptions reading, bool mayMake)
    {
        var path = parsed.GetRequiredValue(_stats);
        if (File.Exists(path))
            return StatisticsFile.Read(path);
        if (parsed.GetValue(_merge) is [var other, ..])
            return new(StatisticsFile.Read(other).Layout);
        if (!mayMake)
            throw new InputException($"{path}: no such file; --add makes it");
        return new(LayoutFrom(parsed, reading, stored: null));
    }

    private double Limit(ParseResult parsed) =>
        (parsed.GetValue(_test), parsed.GetValue(_z), parsed.GetValue(_probability)) switch
        {
            (null or "zscore", var z, null) => z ?? DefaultZ,
            (null or "chebyshev", null, var probability) => DeviationTest.ChebyshevLimit(
                probability ?? DeviationTest.DefaultProbability
            ),
            _ => throw new InputException("the zscore test takes --z, and the chebyshev test --probability"),
        };

    /// <summary>What the flags ask for, with the stored layout where they are silent.</summary>
    private StatisticsLayout LayoutFrom(ParseResult parsed, ReadOptions reading, StatisticsLayout? stored)
    {
        var keys = parsed.ValuesOrNull(_keys) ?? stored?.Keys ?? [];
        var fields = parsed.ValuesOrNull(_fields)
            ?? stored?.Fields
            ?? throw new InputException("new statistics need at least one --field");
        var starts = (parsed.GetValue(_hours) ?? stored?.Slots)?.Starts ?? [];
        var byWeekday = parsed.GetValue(_weekday) || stored is { Slots.ByWeekday: true };
        return new(keys, fields, new(starts, byWeekday), reading.Zone ?? stored?.Zone ?? TimeZoneInfo.Utc);
    }
}
