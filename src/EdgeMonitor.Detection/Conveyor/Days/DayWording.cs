using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Days;

/// <summary>The message and facts of the <c>day</c> note.</summary>
internal static class DayWording
{
    public const string Kind = "day";

    public static Notice Of(string conveyor, string segment, DayRecord day)
    {
        var tally = day.Tally;
        var date = $"{day.Date:yyyy-MM-dd}";
        string[] counts =
        [
            Words.Count(day.Items, "item"),
            Words.Count(tally.Outliers, "outlier"),
            Words.Count(tally.Blocking, "blockage"),
        ];
        Facts facts = new()
        {
            { "conveyor", conveyor },
            { "date", date },
            { "items", day.Items },
            { "blocking", tally.Blocking },
            { "stuck", tally.Stuck },
            { "isolated", tally.Isolated },
            { "fast", tally.Fast },
            { "mean_score", day.MeanScore },
            { "importance", tally.Importance(day.MeanScore) },
            { "rank", day.Cluster?.Rank },
            { "behaviour", day.Cluster?.Behaviour },
            { "earlier_days", day.EarlierDays },
        };
        return new($"{segment} on {conveyor}, {date}: {string.Join(", ", counts)}; {Verdict(day)}", facts);
    }

    private static string Verdict(DayRecord day)
    {
        if (day.Items < DayLog.MinPassages)
            return $"too few items to rank: {DayLog.MinPassages} are needed";
        if (day.Cluster is not { } cluster)
            return DayClusters.WhyUnranked(day.EarlierDays);
        var verdict =
            $"like its {cluster.Behaviour} days, rank {cluster.Rank:0.00} against {day.EarlierDays} earlier days";
        if (day.Tally.Outliers == 0 && cluster.Behaviour == "worst")
            return $"{verdict}, though nothing stood out";
        return verdict;
    }
}
