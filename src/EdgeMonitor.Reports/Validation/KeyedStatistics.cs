using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection.Baselines;

namespace EdgeMonitor.Reports.Validation;

/// <summary>What statistics are kept of. Two sets merge only if this reads the same.</summary>
internal sealed record StatisticsLayout(
    IReadOnlyList<string> Keys,
    IReadOnlyList<string> Fields,
    TimeSlots Slots,
    TimeZoneInfo Zone
)
{
    public override string ToString()
    {
        var text = $"fields [{string.Join(", ", Fields)}] by key [{string.Join(", ", Keys)}]";
        if (Slots.ByWeekday)
            text += ", by weekday";
        if (Slots.Starts.Count > 0)
            text += $", from {Slots.StartsText}";
        if (Slots.IsSplit)
            text += $" in {Zone.Id}";
        return text;
    }
}

/// <summary>The moments of each field, by key.</summary>
internal sealed class MomentsByKey : Dictionary<string, ExactMoments[]>
{
    public const int MaxKeys = 2_000_000;

    public ExactMoments[] For(string key, int fields)
    {
        if (TryGetValue(key, out var moments))
            return moments;
        if (Count < MaxKeys)
            return this[key] = new ExactMoments[fields];
        throw new InputException($"there are over {MaxKeys:N0} keys; is a --key column different in every row?");
    }

    public void Add(MomentsByKey other)
    {
        foreach (var (key, added) in other)
        {
            var own = For(key, added.Length);
            for (var field = 0; field < own.Length; field++)
                own[field] += added[field];
        }
    }
}

/// <summary>Statistics in named increments, of which a window keeps the last in the order of their names.</summary>
internal sealed class KeyedStatistics(StatisticsLayout layout)
{
    public StatisticsLayout Layout => layout;

    /// <summary>Null keeps every increment.</summary>
    public int? Window { get; set; }

    public SortedDictionary<string, MomentsByKey> Increments { get; } = new(StringComparer.Ordinal);

    public void Add(string increment, MomentsByKey moments)
    {
        if (!Increments.TryAdd(increment, moments))
            Increments[increment].Add(moments);
    }

    public void Merge(KeyedStatistics other, string name)
    {
        if (other.Layout.ToString() != layout.ToString())
            throw new InputException($"{name}: it holds {other.Layout}, which cannot be merged with {layout}");
        foreach (var (increment, moments) in other.Increments)
            Add(increment, moments);
    }

    public void Slide()
    {
        while (Increments.Count > Window)
            Increments.Remove(Increments.Keys.First());
    }

    public MomentsByKey Totals()
    {
        MomentsByKey totals = [];
        foreach (var increment in Increments.Values)
            totals.Add(increment);
        return totals;
    }
}
