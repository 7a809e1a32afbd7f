using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.ColdChain.Basics;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Limits;

/// <summary>
/// The temperatures that limits apply to: the air, a modelled product, and the mean kinetic temperature.
/// </summary>
internal sealed class Measures(SensorRule rule) : IPersistent
{
    // Less of the window than this says too little to alarm on.
    private const double LeastCoverage = 0.5;

    private readonly MeanKineticTemperature? _meanKinetic = rule.MeanKineticWindow is { } window ? new(window) : null;
    private double _air = double.NaN;
    private double _product = double.NaN;

    public double? Air => double.IsNaN(_air) ? null : _air;

    /// <summary>A body that follows the air with one time constant.</summary>
    public double? Product
    {
        get
        {
            if (rule.ProductLag is null || double.IsNaN(_product))
                return null;
            return _product;
        }
    }

    public MeanKineticTemperature? MeanKinetic => _meanKinetic;

    public double? this[Measure measure] =>
        measure switch
        {
            Measure.Air => Air,
            Measure.Product => Product,
            _ => _meanKinetic is { Coverage: >= LeastCoverage } ? _meanKinetic.Celsius : null,
        };

    public void Add(in Sample sample)
    {
        if (double.IsNaN(_air))
            _air = sample.Value;
        if (sample.GapSeconds > 0)
            _meanKinetic?.Skip(sample.GapSeconds);
        else
            _meanKinetic?.Add(_air, sample.ElapsedSeconds);

        // The product cannot have stood still through a gap, and the new reading is all that is known of it.
        if (rule.ProductLag is not { } lag || double.IsNaN(_product))
            _product = sample.Value;
        else if (sample.GapSeconds > 0)
            _product = sample.Value + ((_product - sample.Value) * Math.Exp(-sample.GapSeconds / lag.TotalSeconds));
        else
            _product = _air + ((_product - _air) * Math.Exp(-sample.ElapsedSeconds / lag.TotalSeconds));
        _air = sample.Value;
    }

    public void Persist(StateArchive state)
    {
        _air = state.Value(1, _air);
        _product = state.Value(2, _product);
        state.Part(3, _meanKinetic);
    }
}
