using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using EdgeMonitor.Detection.Conveyor.Eyes;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Days;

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
    private int _points;
    private double _sum;

    public long Count { get; private set; }

    public double Mean => _sum / Count;

    private int PrecisionBits => precisionBits;

    private int Shift => MantissaBits - precisionBits;

    /// <summary>All the scores of one or more histograms of the same precision.</summary>
    public static ScoreHistogram Merge(IEnumerable<ScoreHistogram> parts)
    {
        var points = parts.Max(part => part._points);
        var whole = new ScoreHistogram(parts.First().PrecisionBits) { _mass = new double[points], _points = points };
        foreach (var part in parts)
        {
            whole.Count += part.Count;
            whole._sum += part._sum;
            for (var point = 0; point < part._points; point++)
                whole._mass[point] += part._mass[point];
        }

        return whole;
    }

    /// <summary>The Wasserstein distance between every pair: the area between their cumulative distributions.</summary>
    public static double[][] Distances(IReadOnlyList<ScoreHistogram> histograms)
    {
        var points = histograms.Select(histogram => histogram._points).DefaultIfEmpty().Max();
        var width = ((points / Vector<double>.Count) + 1) * Vector<double>.Count;
        var areas = ArrayPool<double>.Shared.Rent(histograms.Count * width);
        var distances = new double[histograms.Count][];
        for (var a = 0; a < distances.Length; a++)
        {
            distances[a] = new double[distances.Length];
            histograms[a].WriteTailAreas(areas.AsSpan(a * width, width));
            for (var b = 0; b < a; b++)
            {
                var used = Math.Max(histograms[a]._points, histograms[b]._points);
                distances[a][b] = distances[b][a] = SumOfDifferences(
                    areas.AsSpan(a * width, width),
                    areas.AsSpan(b * width, width),
                    used
                );
            }
        }

        ArrayPool<double>.Shared.Return(areas);
        return distances;
    }

    public void Add(double score)
    {
        score = Math.Min(score, MaxScore);

        // A float's exponent and leading mantissa bits are such a grid already; the other bits are the way to the next
        // point.
        var bits = BitConverter.DoubleToInt64Bits(1 + score) - BitsOfOne;
        var point = (int)(bits >> Shift);
        var onward = (bits - ((long)point << Shift)) / (double)(1L << Shift);
        if (point + 2 > _mass.Length)
            Array.Resize(ref _mass, (((point >> precisionBits) + 1) << precisionBits) + 1);
        _points = Math.Max(_points, point + 2);
        _mass[point] += 1 - onward;
        _mass[point + 1] += onward;
        _sum += score;
        Count++;
    }

    public void Clear()
    {
        Array.Clear(_mass, 0, _points);
        Count = 0;
        _sum = 0;
        _points = 0;
    }

    public void Persist(StateArchive state)
    {
        Count = state.Value(1, Count);
        _sum = state.Value(2, _sum);
        _points = state.Count(3, _points, (MaxDoublings << precisionBits) + 1);
        if (state.IsRestoring)
            _mass = new double[_points];
        state.Values(3, _mass.AsSpan(0, _points));
    }

    private static double SumOfDifferences(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int used)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(a)[..((used / Vector<double>.Count) + 1)];
        var right = MemoryMarshal.Cast<double, Vector<double>>(b);
        var sum = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
            sum += Vector.Abs(left[i] - right[i]);
        return Vector.Sum(sum);
    }

    // For each step of the grid, its width times the share of scores beyond it.
    private void WriteTailAreas(Span<double> areas)
    {
        areas.Clear();
        var beyond = 0.0;
        for (var point = _points - 1; point > 0; point--)
        {
            beyond += _mass[point];
            areas[point - 1] = beyond / Count * (GridValue(point) - GridValue(point - 1));
        }
    }

    private double GridValue(int point) => BitConverter.Int64BitsToDouble(BitsOfOne + ((long)point << Shift));
}
