using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Baselines;
using EdgeMonitor.Detection.Groups;
using EdgeMonitor.Import;
using EdgeMonitor.Import.Tables;

namespace EdgeMonitor.Reports.Evaluation;

/// <summary>
/// Runs the engine over labelled files, with one copy of a group for each method, and keeps each method's score.
/// </summary>
internal sealed class Comparison(DetectionOptions detection, GroupOptions group, IReadOnlyList<string> methods)
{
    private const int MaxSamples = 5_000_000;
    private const int SignalsPerProgress = 1024;
    private const string ZScore = "zscore";
    private const string Always = "always";
    private const double ZLimit = 3;

    public static string[] Methods => [ZScore, "lof", "lstm"];

    /// <summary>The methods, and last the alarm that is always on, which a method must beat.</summary>
    public OrderedDictionary<string, Scorecard> Cards { get; } =
        new(methods.Distinct().Append(Always).Select(method => KeyValuePair.Create(method, new Scorecard())));

    public void Add(SignalFile file, string label, Action<double> progress)
    {
        var table = file.Table;
        var labelColumn = table.Column(label);
        if (labelColumn < 0)
            throw table.NoColumn($"of labels called '{label}'", "--label");
        if (file.IsReordered)
            throw new InputException($"{table.Name}: labels need one time for each row, oldest first; sort it by time");

        // The z-score needs some group to align its samples and to mark the end of learning.
        var groups = methods
            .Distinct()
            .Where(method => method != ZScore)
            .DefaultIfEmpty("lof")
            .Select(method => group with { Name = method, Method = method == "lof" ? Method.Lof : Method.Lstm })
            .ToList();
        var engine = new Engine(detection.With(groups, []), _ => { });
        var learned = new ExactMoments[group.Sensors.Count];
        var judgedBefore = Cards[Always].Samples;
        (Instant Time, bool IsAnomaly) current = default;
        var previous = current;
        engine.Groups.Sampled += sample =>
        {
            // A sample that waited in vain for a signal is closed by a later row than its own.
            var isAnomaly = sample.Time == current.Time ? current.IsAnomaly : previous.IsAnomaly;
            if (sample.Verdict is { } verdict)
                Cards.GetValueOrDefault(sample.Group)?.Add(verdict, isAnomaly);
            if (sample.Group == groups[0].Name)
                AddYardsticks(sample, learned, isAnomaly);
        };

        for (var read = 0L; file.TryRead(out var signal); read++)
        {
            if (signal.Time != current.Time)
                previous = current;
            current = (signal.Time, LabelOf(table, labelColumn));
            engine.Process(signal);
            if (read % SignalsPerProgress == 0)
                progress(table.Progress);
        }

        if (Cards[Always].Samples == judgedBefore)
        {
            throw new InputException(
                $"{table.Name}: it ends while still learning, after {learned.Min(signal => signal.Count):N0} "
                    + $"samples with all of {string.Join(", ", group.Sensors)}; shorten --learn, or check the names"
            );
        }
    }

    private static bool LabelOf(Table table, int column)
    {
        if (table.TryNumber(column, out var number))
            return number != 0;
        if (bool.TryParse(table[column], out var flag))
            return flag;
        if (!table[column].IsEmpty)
        {
            throw new InputException(
                $"{table.Name}:{table.Line}: expected a label of 0 or 1, found {PlainText.Excerpt(table[column])}"
            );
        }
        return false;
    }

    private void AddYardsticks(GroupSample sample, ExactMoments[] learned, bool isAnomaly)
    {
        var present = Enumerable.Range(0, learned.Length).Where(signal => !double.IsNaN(sample.Values[signal]));
        if (sample.Verdict is null)
        {
            foreach (var signal in present)
                learned[signal] += ExactMoments.Of(sample.Values[signal]);
            return;
        }

        if (Cards[Always].Samples == MaxSamples)
        {
            throw new InputException(
                $"over {MaxSamples:N0} samples are too many to rank; evaluate fewer files, or set 'every'"
            );
        }
        var z = present.Max(signal => Math.Abs(learned[signal].Score(sample.Values[signal])));
        Cards.GetValueOrDefault(ZScore)?.Add(new(z / ZLimit, z > ZLimit), isAnomaly);
        Cards[Always].Add(new(1, true), isAnomaly);
    }
}
