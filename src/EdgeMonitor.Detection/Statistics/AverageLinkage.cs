namespace EdgeMonitor.Detection.Statistics;

/// <summary>Agglomerative clustering in which two clusters are as far apart as their members are on average.</summary>
internal static class AverageLinkage
{
    /// <summary>
    /// Each point's cluster, for every number of clusters from 1 to <paramref name="maxClusters"/> (at index number -
    /// 1). Clusters are numbered in the order of their first points.
    /// </summary>
    public static int[][] Cuts(double[][] distances, int maxClusters)
    {
        var count = distances.Length;
        var between = Array.ConvertAll(distances, row => row.ToArray());
        var sizes = Enumerable.Repeat(1, count).ToArray();
        var roots = Enumerable.Range(0, count).ToArray();
        var nearest = Array.ConvertAll(roots, point => NearestAfter(point, between, sizes));
        var cuts = new int[Math.Min(maxClusters, count)][];
        for (var clusters = count; clusters >= 1; clusters--)
        {
            if (clusters <= cuts.Length)
            {
                var order = roots.Distinct().ToList();
                cuts[clusters - 1] = Array.ConvertAll(roots, order.IndexOf);
            }

            if (clusters > 1)
                MergeClosest(between, sizes, roots, nearest);
        }

        return cuts;
    }

    /// <summary>The mean silhouette of all points. A point alone in its cluster scores 0.</summary>
    public static double Silhouette(double[][] distances, int[] clusterOf)
    {
        var sizes = new int[clusterOf.Max() + 1];
        Array.ForEach(clusterOf, cluster => sizes[cluster]++);
        var sums = new double[sizes.Length];
        var total = 0.0;
        for (var point = 0; point < clusterOf.Length; point++)
        {
            var own = clusterOf[point];
            if (sizes[own] == 1)
                continue;
            Array.Clear(sums);
            for (var other = 0; other < clusterOf.Length; other++)
                sums[clusterOf[other]] += distances[point][other];
            double within = sums[own] / (sizes[own] - 1),
                toNext = double.MaxValue;
            for (var cluster = 0; cluster < sizes.Length; cluster++)
            {
                if (cluster != own)
                    toNext = Math.Min(toNext, sums[cluster] / sizes[cluster]);
            }
            if (within != toNext)
                total += (toNext - within) / Math.Max(within, toNext);
        }

        return total / clusterOf.Length;
    }

    private static void MergeClosest(double[][] between, int[] sizes, int[] roots, int[] nearest)
    {
        var kept = -1;
        for (var i = 0; i < sizes.Length; i++)
        {
            if (sizes[i] <= 0 || nearest[i] < 0)
                continue;
            if (kept < 0 || between[i][nearest[i]] < between[kept][nearest[kept]])
                kept = i;
        }

        var absorbed = nearest[kept];
        for (var i = 0; i < sizes.Length; i++)
        {
            between[kept][i] = between[i][kept] =
                ((sizes[kept] * between[kept][i]) + (sizes[absorbed] * between[absorbed][i]))
                / (sizes[kept] + sizes[absorbed]);
            {
                if (roots[i] == absorbed)
                    roots[i] = kept;
            }
        }

        sizes[kept] += sizes[absorbed];
        sizes[absorbed] = 0;

        // An average is never nearer than the nearer of its parts, so other clusters keep their nearest neighbour.
        for (var i = 0; i < sizes.Length; i++)
        {
            if (sizes[i] > 0 && (nearest[i] == kept || nearest[i] == absorbed))
                nearest[i] = NearestAfter(i, between, sizes);
        }
    }

    private static int NearestAfter(int cluster, double[][] between, int[] sizes)
    {
        var best = -1;
        for (var other = cluster + 1; other < sizes.Length; other++)
        {
            if (sizes[other] > 0 && (best < 0 || between[cluster][other] < between[cluster][best]))
                best = other;
        }

        return best;
    }
}
