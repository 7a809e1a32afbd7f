using System.Text;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Conveyor.Scoring;
using EdgeMonitor.Reports.Analysis.Results;

namespace EdgeMonitor.Reports.Analysis.Output;

/// <summary>Writes the CSV files that sum the passages up.</summary>
internal sealed class FindingsFiles(string folder, TimeCells times)
{
    public static readonly string[] Names = [Blockages, Segments, Days, Clusters, Dieback, Locations, Items];

    private const string Blockages = "blockages.csv";
    private const string Segments = "segments.csv";
    private const string Days = "days.csv";
    private const string Clusters = "clusters.csv";
    private const string Dieback = "dieback.csv";
    private const string Locations = "locations.csv";
    private const string Items = "items.csv";
    private const string TallyColumns =
        "passages,outliers,blockages,blocked_items,blocked_s,isolated,fast,"
        + "mean_duration_s,mean_score,max_score,importance";

    public void Write(Findings findings)
    {
        var byName = findings.Segments.OrderBy(segment => segment.Name, StringComparer.Ordinal).ToList();
        Write(
            Blockages,
            "segment,start,end,duration_s,items,per_item_s,first_item,caused_by",
            byName.SelectMany(segment => segment.Blockages),
            b =>
                [
                    b.Segment.Name,
                    b.Start,
                    b.End,
                    b.Seconds,
                    b.Items,
                    b.Seconds / b.Items,
                    b.FirstItem,
                    b.Cause?.Root.Segment.Name,
                ]
        );
        Write(
            Segments,
            $"segment,{TallyColumns},days,blockage_days,recurrence,blockage_importance,"
                + "isolated_elsewhere,clusters,silhouette,duplicates,unscored,note",
            findings.Segments,
            s =>
                [
                    s.Name,
                    .. Cells(s.Total),
                    s.Days.Count,
                    s.BlockageDays,
                    s.Recurrence,
                    s.BlockageImportance,
                    s.IsolatedElsewhere,
                    s.Clusters.Count,
                    s.Silhouette,
                    s.Duplicates,
                    s.Unscored,
                    s.Note,
                ]
        );
        Write(
            Days,
            $"segment,date,{TallyColumns},median_s,mad_s,threshold,cluster,rank,behaviour,assigned",
            byName.SelectMany(s => s.Days, (s, day) => (s.Name, Day: day)),
            row =>
                [
                    row.Name,
                    $"{row.Day.Date:O}",
                    .. Cells(row.Day.Tally),
                    row.Day.Baseline.MedianSeconds,
                    row.Day.Baseline.MadSeconds,
                    row.Day.Baseline.Threshold,
                    row.Day.Cluster?.Number,
                    row.Day.Cluster?.Rank,
                    row.Day.Cluster?.Behaviour,
                    row.Day.IsAssigned ? 1 : 0,
                ]
        );
        Write(
            Clusters,
            "segment,cluster,rank,behaviour,days,passages,mean_score",
            byName.SelectMany(s => s.Clusters, (s, cluster) => (s.Name, Cluster: cluster)),
            row =>
                [
                    row.Name,
                    row.Cluster.Number,
                    row.Cluster.Rank,
                    row.Cluster.Behaviour,
                    row.Cluster.Days,
                    row.Cluster.Passages,
                    row.Cluster.MeanScore,
                ]
        );
        Write(Dieback, "segment,start,end,duration_s,passages,backed_up_into", findings.Chains, c =>
            [c.Root.Segment.Name, c.Root.Start, c.End, c.End.SecondsSince(c.Root.Start), c.DelayedPassages, c.Segments]
        );
        Write(Locations, "location,start,end,duration_s,items,segments", findings.Faults, f =>
            [f.Location, f.Start, f.End, f.End.SecondsSince(f.Start), f.Items, f.Segments]
        );
        Write(Items, "item,isolated_segments,isolated_passages,segments", findings.Suspects, s =>
            [s.Item, s.Segments.Count, s.Passages, s.Segments.Select(segment => segment.Name)]
        );
    }

    private static object?[] Cells(Tally t) =>
        [
            t.Passages,
            t.Outliers,
            t.Blockages,
            t.BlockedItems,
            t.BlockedSeconds,
            t[PassageClass.Isolated],
            t[PassageClass.Fast],
            t.MeanSeconds,
            t.MeanScore,
            t.MaxScore,
            t.Importance,
        ];

    // As "0.######" would give, at a fraction of its cost.
    private static string Plain(double number)
    {
        Span<byte> cell = stackalloc byte[32];
        if (number is >= 0 and < 1e12)
        {
            return Encoding.ASCII.GetString(
                cell[..TimeCells.WriteDecimal(cell, (ulong)((number * 1e6) + 0.5), decimals: 6)]
                    .TrimEnd((byte)'0')
                    .TrimEnd((byte)'.')
            );
        }
        return $"{number:0}";
    }

    private void Write<T>(string name, string header, IEnumerable<T> rows, Func<T, object?[]> cells)
    {
        using var file = new StreamWriter(
            Path.Combine(folder, name),
            append: false,
            new UTF8Encoding(),
            bufferSize: 1 << 16
        )
        {
            NewLine = "\n",
        };
        file.WriteLine(header);
        foreach (var row in rows)
        {
            var values = cells(row);
            for (var i = 0; i < values.Length; i++)
            {
                file.Write(Cell(values[i]));
                file.Write(i < values.Length - 1 ? ',' : '\n');
            }
        }
    }

    private string? Cell(object? value) =>
        value switch
        {
            string text => PlainText.CsvCell(text),
            IEnumerable<string> names => PlainText.CsvCell(string.Join(" | ", names)),
            Instant at => times.Time(at),
            double number => double.IsFinite(number) ? Plain(number) : "",
            _ => value?.ToString(),
        };
}
