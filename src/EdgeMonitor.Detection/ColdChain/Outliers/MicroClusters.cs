using System.Runtime.CompilerServices;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Outliers;

/// <summary>How far a reading lies from the nearest cluster of any kind, and from the nearest normal one.</summary>
internal readonly record struct ClusterDistance(double ToAny, double ToNormal);

/// <summary>
/// One sensor's QOD micro-clusters (Zhao, Dai and Zhou, 2012). At the cap, the two nearest of a kind merge.
/// </summary>
internal sealed class MicroClusters : IPersistent
{
    public const int Capacity = 8;

    /// <summary>The readings after which an outlying cluster is a lasting level.</summary>
    public const int LastingReadings = 12;

    private const double WeightLifeTicks = 1500;
    private const double ExtentLifeTicks = 50_000;
    private const double ForgottenWeight = 0.05;
    private const double RareShare = 0.05;
    private const int RareIdleReadings = 128;

    private readonly MicroCluster[] _clusters = new MicroCluster[Capacity + 1];
    private int _count;
    private int _latest;

    public ReadOnlySpan<MicroCluster> All => _clusters.AsSpan(0, _count);

    /// <summary>The extent of the normal clusters, or of all while none is normal.</summary>
    public (double Low, double High) NormalRange
    {
        get
        {
            var low = double.PositiveInfinity;
            var high = double.NegativeInfinity;
            var hasNormal = false;
            foreach (ref readonly var cluster in All)
                hasNormal |= !cluster.IsOutlying;
            foreach (ref readonly var cluster in All)
            {
                if (cluster.IsOutlying && hasNormal)
                    continue;
                low = Math.Min(low, cluster.Low);
                high = Math.Max(high, cluster.High);
            }
            return (low, high);
        }
    }

    /// <summary>
    /// Pruning: a reading inside a normal cluster cannot be an outlier, so it joins with no distance measured.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPrune(double value)
    {
        for (var tried = 0; tried < _count; tried++, _latest = (_latest + 1) % _count)
        {
            ref var cluster = ref _clusters[_latest];
            if (value >= cluster.Low && value <= cluster.High && !cluster.IsOutlying)
            {
                cluster.Add(value);
                return true;
            }
        }

        return false;
    }

    public ClusterDistance DistanceTo(double value)
    {
        var toAny = double.PositiveInfinity;
        var toNormal = double.PositiveInfinity;
        foreach (ref readonly var cluster in All)
        {
            var distance = cluster.DistanceTo(value);
            toAny = double.MinNative(toAny, distance);
            if (!cluster.IsOutlying)
                toNormal = double.MinNative(toNormal, distance);
        }

        return new(double.IsFinite(toAny) ? toAny : 0, double.IsFinite(toNormal) ? toNormal : 0);
    }

    /// <summary>
    /// Joins the nearest cluster that admits the reading, or starts one. An outlier never joins a normal cluster.
    /// </summary>
    /// <param name="isLearning">A new cluster near the others is normal at once; later it must first last.</param>
    public void Add(double value, double cohesion, bool isOutlier, bool isLearning)
    {
        var nearest = -1;
        var least = double.PositiveInfinity;
        for (var i = 0; i < _count; i++)
        {
            if (
                (_clusters[i].IsOutlying || !isOutlier)
                && _clusters[i].DistanceTo(value) is var distance
                && distance < least
            )
            {
                nearest = i;
                least = distance;
            }
        }

        if (nearest >= 0 && (least == 0 || _clusters[nearest].Admits(value, cohesion)))
        {
            _clusters[nearest].Add(value);
            return;
        }

        var probation = 0;
        if (isOutlier || !isLearning)
            probation = LastingReadings - 1;
        _clusters[_count++] = new(value, probation);
        if (_count > Capacity)
            MergeNearest();
    }

    /// <summary>
    /// Lets weights decay. A faded cluster is dropped, and one that is rare and idle becomes outlying again.
    /// </summary>
    public void Fade(double ticks, int readings)
    {
        var total = 0.0;
        foreach (ref readonly var cluster in All)
            total += cluster.Weight;
        for (var i = _count - 1; i >= 0; i--)
        {
            ref var cluster = ref _clusters[i];
            cluster.Fade(ticks / WeightLifeTicks, ticks / ExtentLifeTicks);
            cluster.IdleReadings = Math.Min(RareIdleReadings, cluster.IdleReadings + readings);
            if (cluster.IdleReadings == RareIdleReadings && cluster.Weight < RareShare * total)
                cluster.Probation = LastingReadings;
            if (cluster.Weight < ForgottenWeight)
                RemoveAt(i);
        }
    }

    /// <summary>Unlearns all that lies outside a range.</summary>
    public void Confine(double low, double high)
    {
        for (var i = _count - 1; i >= 0; i--)
        {
            if (_count > 1 && (_clusters[i].Low > high || _clusters[i].High < low))
                RemoveAt(i);
            else
                _clusters[i].Confine(low, high);
        }
    }

    public void Persist(StateArchive state)
    {
        _count = state.Count(2, _count, Capacity);
        _latest = state.Bounded(1, _latest, Math.Max(0, _count - 1));
        state.Parts(2, _clusters.AsSpan(0, _count));
    }

    private void MergeNearest()
    {
        var kept = 0;
        var merged = 1;
        var least = double.PositiveInfinity;
        for (var i = 1; i < _count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                if (
                    _clusters[i].IsOutlying == _clusters[j].IsOutlying
                    && Math.Abs(_clusters[i].Mean - _clusters[j].Mean) is var distance
                    && distance < least
                )
                {
                    kept = j;
                    merged = i;
                    least = distance;
                }
            }
        }

        _clusters[kept].Merge(_clusters[merged]);
        RemoveAt(merged);
    }

    private void RemoveAt(int index)
    {
        _clusters[index] = _clusters[--_count];
        _latest = 0;
    }
}
