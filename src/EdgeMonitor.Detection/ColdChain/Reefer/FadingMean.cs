using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.ColdChain.Reefer;

/// <summary>A mean in which the past fades. Until its memory is full, all of the past counts alike.</summary>
internal struct FadingMean : IPersistent
{
    public double Value { get; private set; }

    public double Weight { get; private set; }

    public void Add(double value, double weight, double memory)
    {
        Weight = Math.Min(memory, Weight + weight);
        if (Weight > 0)
            Value += (value - Value) * Math.Min(1, weight / Weight);
    }

    public void Persist(StateArchive state)
    {
        Value = state.Value(1, Value);
        Weight = state.Value(2, Weight);
    }
}
