using System.Runtime.CompilerServices;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Basics;

/// <summary>
/// A sensor's last nine hours, as means over steps of five minutes. The steps make what is judged from them the same at
/// any rate of readings. A gap is left out.
/// </summary>
internal sealed class RecentAir : IPersistent
{
    public const double StepSeconds = 5 * Seconds.Minute;
    public const int StepsAnHour = 12;
    public const int HalfAnHour = StepsAnHour / 2;
    public const int Capacity = 9 * StepsAnHour;

    // A heater or an open door lifts the air this much in half an hour. A weak unit does not.
    private const double LeapKelvin = 2;

    // Sums of intervals may fall short of a step by a rounding error.
    private const double SlackSeconds = 1e-6;

    // A reading stands for the time since the one before. Over a longer time, the air moved from one to the other.
    private const double StandsForSeconds = 20 * Seconds.Minute;

    private const double EvenFactor = 2;

    // Plain numbers may be larger than a float holds.
    private const double Largest = 1e30;

    // The newest comes first.
    private readonly float[] _means = new float[Capacity];
    private double _sum;
    private double _seconds;

    // The part of the line to the latest reading that no step has taken yet.
    private double _from = double.NaN;
    private double _to;
    private double _lineSeconds;

    private double _lowest = double.PositiveInfinity;

    public int Count { get; private set; }

    public double SecondsSinceLeap { get; private set; } = double.PositiveInfinity;

    public double Latest => _means[0];

    /// <summary>The pace of the last half hour in K an hour, or of its second half if it has slowed.</summary>
    public double LatestRatePerHour
    {
        get
        {
            if (Count <= HalfAnHour)
                return 0;
            var whole = RateOver(HalfAnHour);
            return Math.Clamp(RateOver(HalfAnHour / 2), Math.Min(0, whole), Math.Max(0, whole));
        }
    }

    /// <summary>The mean that lies this many steps back.</summary>
    public double this[int step] => _means[step];

    /// <summary>Call <see cref="TryStep"/> afterwards, until it returns false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Sample sample)
    {
        _to = Math.Clamp(sample.Value, -Largest, Largest);
        _lineSeconds = Math.Min(sample.ElapsedSeconds, Capacity * StepSeconds);
        if (_lineSeconds <= StandsForSeconds || double.IsNaN(_from))
            _from = _to;
        SecondsSinceLeap += _lineSeconds;
        if (sample.Value - _lowest >= LeapKelvin)
            SecondsSinceLeap = 0;
    }

    /// <summary>Completes a step, if the readings have covered one.</summary>
    public bool TryStep()
    {
        if (_lineSeconds == 0)
            return false;
        var taken = Math.Min(_lineSeconds, StepSeconds - _seconds);
        var reached = double.Lerp(_from, _to, taken / _lineSeconds);
        _sum += taken * (_from + reached) / 2;
        _seconds += taken;
        _lineSeconds -= taken;
        _from = reached;
        if (_seconds < StepSeconds - SlackSeconds)
            return false;

        _means.AsSpan(0, Capacity - 1).CopyTo(_means.AsSpan(1));
        _means[0] = (float)(_sum / _seconds);
        _sum = 0;
        _seconds = 0;
        Count = Math.Min(Capacity, Count + 1);
        _lowest = Floor(Side.High, HalfAnHour);
        return true;
    }

    /// <summary>
    /// How far the air came back from one side within some steps, counted towards that side. From the warm side it is
    /// the lowest mean, and from the cold side the highest with its sign turned.
    /// </summary>
    /// <param name="skipped">How many of the newest steps to leave out.</param>
    public double Floor(Side side, int steps, int skipped = 0)
    {
        var floor = double.PositiveInfinity;
        for (var step = skipped; step < Math.Min(Count, skipped + steps); step++)
            floor = Math.Min(floor, (int)side * _means[step]);
        return floor;
    }

    /// <summary>The difference between the highest and the lowest mean of some steps.</summary>
    public double Swing(int steps) => -Floor(Side.Low, steps) - Floor(Side.High, steps);

    /// <summary>
    /// How fast the floor has moved towards one side, from the first third of some steps to the last, in K an hour.
    /// </summary>
    public double RatePerHour(Side side, int steps)
    {
        var third = Math.Min(steps, Count) / 3;
        if (third == 0)
            return 0;
        var change = Floor(side, third) - Floor(side, third, skipped: 2 * third);
        return change / (2 * third) * StepsAnHour;
    }

    /// <summary>
    /// Whether the floor has moved towards one side all through some steps, and at much the same pace.
    /// </summary>
    public bool HasMovedEvenly(Side side, int steps)
    {
        var third = Math.Min(steps, Count) / 3;
        var middle = Floor(side, third, skipped: third);
        var earlier = middle - Floor(side, third, skipped: 2 * third);
        var later = Floor(side, third) - middle;
        var isStillMoving = Swing(third) >= later / EvenFactor;
        return earlier > 0 && later >= earlier / EvenFactor && later <= earlier * EvenFactor && isStillMoving;
    }

    public void Persist(StateArchive state)
    {
        Count = state.Count(1, Count, Capacity);
        state.Values(1, _means.AsSpan(0, Count));
        _sum = state.Value(2, _sum);
        _seconds = state.Value(3, _seconds);
        SecondsSinceLeap = state.Value(4, SecondsSinceLeap);
        _from = state.Value(5, _from);
        _lowest = Floor(Side.High, HalfAnHour);
    }

    private double RateOver(int steps) => (Latest - _means[steps]) * StepsAnHour / steps;
}
