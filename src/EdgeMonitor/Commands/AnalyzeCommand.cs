using System.CommandLine;
using System.Globalization;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Reports.Analysis;
using EdgeMonitor.Reports.Analysis.Report;
using EdgeMonitor.Reports.Analysis.Results;
using EdgeMonitor.Reports.Analysis.Settings;

namespace EdgeMonitor.Commands;

internal static class AnalyzeCommand
{
    private const int SegmentsShown = 5;

    public static Command Create()
    {
        var thesis = new AnalysisOptions([], "");
        Argument<string[]> files = new("FILE")
        {
            Description = "Event logs in CSV or XES, in any order; - is standard input",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string> folder = new("--out")
        {
            Description = "The folder for report.html and the CSV files",
            HelpName = "FOLDER",
            Required = true,
        };
        var threshold = Flags.Parsed(
            "--threshold",
            "SCORE",
            "The score above which a passage is an outlier, or auto [default: 50]",
            "a positive number or auto",
            ParseThreshold
        );
        var window = Flags.Parsed(
            "--window",
            "DURATION",
            "The longest gap between starts within a blockage, or auto [default: 3m]",
            "a duration such as 90s or 3m, or auto",
            text => text == "auto" ? double.NaN : Quantities.Duration(text)?.TotalSeconds
        );
        var minPerDay = Flags.Parsed(
            "--min-per-day",
            "N",
            "Leave out a segment's days with fewer passages [default: 30]",
            "a whole number from 1",
            text => int.TryParse(text, out var count) && count > 0 ? count : (int?)null
        );
        var newFrom = Flags.Parsed(
            "--new-from",
            "DATE",
            "Cluster only the days before this, and give each later day its nearest cluster",
            "a date such as 2026-01-05",
            text => DateOnly.TryParseExact(text, "yyyy-MM-dd", out var date) ? date : (DateOnly?)null
        );
        Option<string> baseline = new("--baseline")
        {
            Description = "weekday for a baseline for each, or overall",
            DefaultValueFactory = _ => "weekday",
        };
        baseline.AcceptOnlyFromAmong("weekday", "overall");
        Option<string[]> exits = new("--exit")
        {
            Description = "Where a journey ends, if ids are used again; may be repeated",
            HelpName = "LOCATION",
        };
        var item = Column("item");
        var location = Column("location");

        ExplainedCommand command = new(
            "analyze",
            "Find outliers, blockages and their causes in item event logs",
            "analyze may/*.csv --out findings"
        )
        {
            files,
            folder,
            threshold,
            window,
            baseline,
            minPerDay,
            newFrom,
            exits,
            item,
            location,
        };
        var fileFlags = new FileFlags(command, readsSignals: false);
        command.SetAction(parsed =>
            Run(
                new(parsed.GetRequiredValue(files), parsed.GetRequiredValue(folder))
                {
                    Threshold = UnlessAuto(parsed.GetValue(threshold) ?? thesis.Threshold),
                    WindowSeconds = UnlessAuto(parsed.GetValue(window) ?? thesis.WindowSeconds),
                    ByWeekday = parsed.GetValue(baseline) == "weekday",
                    MinPassagesPerDay = parsed.GetValue(minPerDay) ?? thesis.MinPassagesPerDay,
                    NewFrom = parsed.GetValue(newFrom),
                    Exits = parsed.GetValue(exits) ?? [],
                    Reading = fileFlags.Reading(parsed),
                    ItemColumn = parsed.GetValue(item),
                    LocationColumn = parsed.GetValue(location),
                }
            )
        );
        return command;
    }

    /// <summary>NaN stands for auto.</summary>
    private static double? ParseThreshold(string text)
    {
        if (text == "auto")
            return double.NaN;
        if (double.TryParse(text, CultureInfo.InvariantCulture, out var score) && score > 0 && double.IsFinite(score))
            return score;
        return null;
    }

    private static double? UnlessAuto(double? value) => value is double.NaN ? null : value;

    private static Option<string?> Column(string role) =>
        new($"--{role}-column")
        {
            Description = $"The column or XES attribute that holds the {role}",
            HelpName = "NAME",
        };

    private static int Run(AnalysisOptions options)
    {
        Findings findings;
        using (var bar = new ProgressBar(Console.Error, isTerminal: !Console.IsErrorRedirected, TimeProvider.System))
            findings = new Analyzer(options with { Understood = bar.Tell }, bar.Tell, bar.Show).Run();

        foreach (var warning in Warnings(findings, options))
            CommandLine.Tell(warning);
        foreach (var line in Summary(findings, options))
            Console.WriteLine(PlainText.OneLine(line));
        return CommandLine.Success;
    }

    private static IEnumerable<string> Warnings(Findings findings, AnalysisOptions options)
    {
        if (findings.Skipped > 0)
            yield return $"Skipped {Words.Count(findings.Skipped, "unusable event")}.";
        if (findings.Repeats > 0)
            yield return $"Dropped {Words.Count(findings.Repeats, "repeated event")}.";
        if (findings.Duplicates > 0)
        {
            yield return $"Dropped {Words.Count(findings.Duplicates, "passage")} with the same start "
                + "as another on its segment.";
        }
        if (findings.Unscored > 0)
        {
            yield return $"Left out {Words.Count(findings.Unscored, "passage")} on days when their segment had under "
                + $"{options.MinPassagesPerDay}; see --min-per-day.";
        }
        if (
            findings.Segments.Where(segment => segment.Days.Count > 0 && segment.Clusters.Count == 0).ToList()
            is [var first, ..] unranked
        )
        {
            var segments = Words.Count(unranked.Count, "segment");
            yield return $"No day ranks for {segments}, such as {first.Name}: {first.Note}.";
        }
    }

    private static IEnumerable<string> Summary(Findings findings, AnalysisOptions options)
    {
        yield return $"{Words.Count(findings.Events, "event")} of {Words.Count(findings.Items, "item")} on "
            + $"{Words.Count(findings.Segments.Count, "segment")}";
        yield return $"{Words.Count(findings.Scored, "passage")} scored: {Words.Count(findings.Outliers, "outlier")}, "
            + $"{Words.Count(findings.Blockages.Count(), "blockage")}";
        yield return $"{Words.Count(findings.Chains.Count, "dieback chain")}, "
            + $"{Words.Count(findings.Faults.Count, "location fault")}, "
            + $"{Words.Count(findings.Suspects.Count, "suspect item")}";
        foreach (var segment in findings.Segments.Take(SegmentsShown).Where(segment => segment.Total.Outliers > 0))
        {
            var blocked =
                segment.Blockages.Count == 0
                    ? ""
                    : $", {Words.Count(segment.Blockages.Count, $"{segment.Recurrence} blockage")} lasting "
                        + $"{Words.Duration(segment.Total.BlockedSeconds)}";
            yield return $"  {segment.Name}: {Words.Count(segment.Total.Outliers, "outlier")}{blocked}";
        }

        if (!findings.Blockages.Any() && findings.AdaptiveBlockages > 0)
        {
            var found = Words.Count(findings.AdaptiveBlockages, "blockage");
            yield return $"These settings find no blockage; --threshold auto --window auto would find {found}";
        }

        yield return $"Open {Path.Combine(options.Folder, ReportFile.Name)}";
    }
}
