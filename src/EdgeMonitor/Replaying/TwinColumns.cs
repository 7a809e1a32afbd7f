using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.ColdChain;
using EdgeMonitor.Import;
using EdgeMonitor.Import.Layout;

namespace EdgeMonitor.Replaying;

/// <summary>
/// Loggers of one make all call their column the same. Exports that follow one another are one sensor, while those that
/// cover the same time are different ones, and get their files' names.
/// </summary>
internal static class TwinColumns
{
    // Exports that follow one another often share a few rows.
    private const double HarmlessOverlap = 0.1;

    public static void Separate(
        IReadOnlyList<SignalFile> files,
        SignalOptions options,
        TemperatureOptions rules,
        Action<string> tell
    )
    {
        var spans = files.Select(file => new Lazy<(Instant First, Instant Last)>(() => SpanOf(file, options))).ToList();
        var holders = files
            .Index()
            .Where(file => file.Item.Table.CanReopen)
            .SelectMany(file => file.Item.ColumnSensors, (file, sensor) => (file.Index, Sensor: sensor));
        foreach (var twins in holders.ToLookup(holder => holder.Sensor, holder => holder.Index))
        {
            if (!twins.Any(one => twins.Any(other => one < other && Overlap(spans[one].Value, spans[other].Value))))
                continue;
            var hasOwnStems = twins.DistinctBy(index => ShortName(files[index], files)).Count() == twins.Count();
            foreach (var index in twins)
            {
                var name = $"{LongName(files[index])} {twins.Key}";
                if (hasOwnStems)
                    name = $"{ShortName(files[index], files)} {twins.Key}";
                name = name[Math.Max(0, name.Length - NamePool.MaxNameLength)..];
                var kind = KindOf(files[index]);
                var clash =
                    $"{files[index].Table.Name}: another {kind} has {PlainText.Excerpt(twins.Key)} at the same times";
                if (
                    options.IsNamed(twins.Key)
                    || (
                        rules.RuleFor(name) is var rule
                        && !ReferenceEquals(rule, rules.RuleFor(twins.Key))
                        && ReferenceEquals(rule, rules.Fallback)
                    )
                )
                {
                    throw new InputException(
                        $"{clash}, and the configuration does not tell them apart; "
                            + $"give one {kind} at a time, or a rule that matches {PlainText.Excerpt(name)}"
                    );
                }
                files[index].RenameColumn(twins.Key, name);
                tell($"{clash}, so this one is called {PlainText.Excerpt(name)}");
            }
        }
    }

    private static string KindOf(SignalFile file)
    {
        if (file.Table.Sheets.Count > 1)
            return "sheet";
        return "file";
    }

    /// <summary>The sheet's name where several of a workbook are read, and otherwise the file's.</summary>
    private static string ShortName(SignalFile file, IEnumerable<SignalFile> all)
    {
        if (all.Count(other => other.Path == file.Path) > 1 && file.Table.Sheets.Count > 1)
            return file.Table.Sheet!;
        return SignalFile.Stem(file.Path);
    }

    private static string LongName(SignalFile file)
    {
        if (file.Table.Sheets.Count > 1)
            return $"{file.Path} {file.Table.Sheet}";
        return file.Path;
    }

    private static bool Overlap((Instant First, Instant Last) one, (Instant First, Instant Last) other) =>
        Instant.Min(one.Last, other.Last).SecondsSince(Instant.Max(one.First, other.First))
        > Math.Max(
            0,
            HarmlessOverlap * Math.Min(one.Last.SecondsSince(one.First), other.Last.SecondsSince(other.First))
        );

    private static (Instant First, Instant Last) SpanOf(SignalFile opened, SignalOptions options)
    {
        var again = options with { Reading = opened.Table.Options, Omitted = _ => { } };
        using var file = new SignalFile(opened.Path, again, _ => { });
        if (!file.TryRead(out var signal))
            return default;
        var first = signal.Time;
        var last = signal.Time;
        while (file.TryRead(out signal))
        {
            first = Instant.Min(first, signal.Time);
            last = Instant.Max(last, signal.Time);
        }
        return (first, last);
    }
}
