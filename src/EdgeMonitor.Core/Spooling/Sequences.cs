namespace EdgeMonitor.Core.Spooling;

/// <summary>Orders sequences without holding them.</summary>
internal static class Sequences
{
    /// <summary>Each source is in order of the key. Of equal keys, those of an earlier source come first.</summary>
    public static IEnumerable<T> Merge<T>(IEnumerable<IEnumerable<T>> sources, Func<T, long> key)
    {
        PriorityQueue<IEnumerator<T>, (long Key, int Source)> heads = new();
        foreach (var (index, source) in sources.Index())
            Advance(source.GetEnumerator(), index);
        while (heads.TryDequeue(out var head, out var order))
        {
            yield return head.Current;
            Advance(head, order.Source);
        }

        void Advance(IEnumerator<T> source, int index)
        {
            if (source.MoveNext())
                heads.Enqueue(source, (key(source.Current), index));
            else
                source.Dispose();
        }
    }

    /// <summary>The greatest first. Of equal keys, the earlier come first.</summary>
    public static List<T> Greatest<T>(IEnumerable<T> values, int count, Func<T, long> key)
    {
        PriorityQueue<T, (long Key, int Earliness)> kept = new();
        foreach (var (index, value) in values.Index())
        {
            kept.Enqueue(value, (key(value), -index));
            if (kept.Count > count)
                kept.Dequeue();
        }

        return [.. kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }
}
