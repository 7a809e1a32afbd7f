namespace EdgeMonitor.Detection.Density;

/// <summary>Lloyd's k-means, and the Calinski-Harabasz index for choosing k.</summary>
internal static class KMeans
{
    private const int Starts = 10;
    private const int MaxRounds = 100;

    /// <summary>
    /// The coefficient of variation, capped at 1: a mean near zero, as is ordinary in °C, would otherwise outweigh all
    /// else.
    /// </summary>
    public static double VariationWeight(double mean, double deviation)
    {
        if (deviation > 0)
            return deviation / Math.Max(Math.Abs(mean), deviation);
        return 0;
    }

    /// <summary>
    /// Each point's cluster, for the k from 2 to <paramref name="maxClusters"/> with the highest index.
    /// </summary>
    public static int[] Best(double[][] points, int maxClusters)
    {
        var random = new Random(1);
        return Enumerable
            .Range(2, maxClusters - 1)
            .SelectMany(k => Enumerable.Repeat(k, Starts))
            .Select(k => Cluster(points, k, random))
            .MaxBy(labels => CalinskiHarabasz(points, labels))!;
    }

    public static double CalinskiHarabasz(double[][] points, int[] labels)
    {
        var clusters = points
            .Index()
            .GroupBy(point => labels[point.Index], point => point.Item)
            .Select(members => (Members: members.ToArray(), Centre: Centre(members)))
            .ToList();
        var overall = Centre(points);
        var between = clusters.Sum(cluster => cluster.Members.Length * SquaredDistance(cluster.Centre, overall));
        var within = clusters.Sum(cluster => cluster.Members.Sum(point => SquaredDistance(point, cluster.Centre)));
        if (clusters.Count < 2)
            return 0;
        var betweenVariance = between / (clusters.Count - 1);
        var withinVariance = Math.Max(within, 1e-300) / (points.Length - clusters.Count);
        return betweenVariance / withinVariance;
    }

    public static double[] Centre(IEnumerable<double[]> points) =>
        [.. points.First().Select((_, coordinate) => points.Average(point => point[coordinate]))];

    private static int[] Cluster(double[][] points, int k, Random random)
    {
        var shuffled = points.ToArray();
        random.Shuffle(shuffled);
        var centres = shuffled[..k];
        var labels = Array.Empty<int>();
        for (var round = 0; round < MaxRounds; round++)
        {
            var next = Array.ConvertAll(points, point =>
                Enumerable.Range(0, k).MinBy(cluster => SquaredDistance(point, centres[cluster]))
            );
            if (next.SequenceEqual(labels))
                break;
            labels = next;
            foreach (var members in points.Index().GroupBy(point => next[point.Index], point => point.Item))
                centres[members.Key] = Centre(members);
        }

        return labels;
    }

    private static double SquaredDistance(double[] a, double[] b) => a.Zip(b, (x, y) => (x - y) * (x - y)).Sum();
}
