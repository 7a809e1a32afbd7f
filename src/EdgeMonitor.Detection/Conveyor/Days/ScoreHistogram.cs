using System.Numerics;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor;

/// <summary>
/// A distribution of scores on a grid that is fine near 0 and widens with the score. Each score is shared between
/// the two grid points around it, which keeps the mean exact however long the tail.
/// </summary>
/// <param name="precisionBits">The grid has 2 to this power points for each doubling of 1 + score.</param>
internal sealed class ScoreHistogram(int precisionBits) : IPersistent
{
    /// <summary>Larger scores count as this, which bounds the grid.</summary>
    private const double MaxScore = 1e12;
    private const int MaxDoublings = 40;
    private const long BitsOfOne = 0x3FF0_0000_0000_0000;
    private const int MantissaBits = 52;

    private double[] _mass = [];
    private double _sum;

    public long Count { get; private set; }

    public double Mean => _sum / Count;

    private int PrecisionBits => precisionBits;

    private int Shift => MantissaBits - precisionBits;

    /// <summary>All the scores of one or more histograms of the same precision.</summary>
    public static ScoreHistogram Merge(IEnumerable<ScoreHistogram> parts)
    {
        var whole = new ScoreHistogram(parts.First().PrecisionBits) { _mass = new double[parts.Max(part => part._mass.Length)] };
        foreach (var part in parts)
        {
            whole.Count += part.Count;
            whole._sum += part._sum;
            for (var point = 0; point < part._mass.Length; point++)
                whole._mass[point] += part._mass[point];
        }

        return whole;
    }

    /// <summary>The Wasserstein distance between every pair: the area between their cumulative distributions.</summary>
    public static double[][] Distances(IReadOnlyList<ScoreHistogram> histograms)
    {
        var points = histograms.Select(histogram => histogram._mass.Length).DefaultIfEmpty().Max();
        var areas = histograms.Select(histogram => histogram.TailAreas(points)).ToArray();
        var distances = Array.ConvertAll(areas, _ => new double[areas.Length]);
        for (var a = 0; a < areas.Length; a++)
        {
            for (var b = 0; b < a; b++)
                distances[a][b] = distances[b][a] = SumOfDifferences(areas[a], areas[b]);
        }

        return distances;
    }

    public void Add(double score)
    {
        score = Math.Min(score, MaxScore);

        // A float's exponent and leading mantissa bits are such a grid already; the other bits are the way to the next point.
        var bits = BitConverter.DoubleToInt64Bits(1 + score) - BitsOfOne;
        var point = (int)(bits >> Shift);
        var onward = (bits - ((long)point << Shift)) / (double)(1L << Shift);
        if (point + 2 > _mass.Length)
            Array.Resize(ref _mass, (((point >> precisionBits) + 1) << precisionBits) + 1);
        _mass[point] += 1 - onward;
        _mass[point + 1] += onward;
        _sum += score;
        Count++;
    }

    public void Persist(StateArchive state)
    {
        (Count, _sum) = (state.Value(Count), state.Value(_sum));
        Array.Resize(ref _mass, state.Count(_mass.Length, (MaxDoublings << precisionBits) + 1));
        state.Fields<double>(_mass);
    }

    private static double SumOfDifferences(double[] a, double[] b)
    {
        var sum = Vector<double>.Zero;
        for (var i = 0; i < a.Length; i += Vector<double>.Count)
            sum += Vector.Abs(new Vector<double>(a, i) - new Vector<double>(b, i));
        return Vector.Sum(sum);
    }

    // For each step of the grid, its width times the share of scores beyond it; padded to whole vectors.
    private double[] TailAreas(int points)
    {
        var areas = new double[((points / Vector<double>.Count) + 1) * Vector<double>.Count];
        var beyond = 0.0;
        for (var point = _mass.Length - 1; point > 0; point--)
        {
            beyond += _mass[point];
            areas[point - 1] = beyond / Count * (GridValue(point) - GridValue(point - 1));
        }

        return areas;
    }

    private double GridValue(int point) => BitConverter.Int64BitsToDouble(BitsOfOne + ((long)point << Shift));
}
