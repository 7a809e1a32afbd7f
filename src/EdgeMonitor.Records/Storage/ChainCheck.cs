using EdgeMonitor.Records.Events;

namespace EdgeMonitor.Records.Storage;

/// <summary>The outcome of recomputing one hash chain.</summary>
/// <param name="Breaks">The first few places at which it does not hold, out of <paramref name="BreakCount"/>.</param>
/// <param name="IsTrimmed">Its oldest records have gone, as retention does.</param>
internal sealed record ChainCheck(string Name, long Records, string Head, bool IsTrimmed, IReadOnlyList<string> Breaks, long BreakCount)
{
    private const int BreaksShown = 10;

    /// <param name="unseenHeads">Each hash that the chain passes through is removed from this set.</param>
    public static ChainCheck Run(Store store, string name, ISet<string> unseenHeads, Action<long> reached)
    {
        var (anchor, head) = store.Chain(name);
        var (previous, records, breakCount) = (anchor, 0L, 0L);
        List<string> breaks = [];
        unseenHeads.Remove(Convert.ToHexStringLower(anchor));
        foreach (var link in Links(store, name))
        {
            records++;
            reached(link.Number);
            if (!link.Recompute(previous).AsSpan().SequenceEqual(link.Hash) && breakCount++ < BreaksShown)
                breaks.Add($"{link.Noun} {link.Number}, of {CloudEvent.Timestamp(SafeTime(link.UnixMilliseconds))}, was changed, or what came just before it was removed");

            // Going on from the stored hash finds each break separately.
            previous = link.Hash;
            if (unseenHeads.Count > 0)
                unseenHeads.Remove(Convert.ToHexStringLower(previous));
        }

        if (!previous.AsSpan().SequenceEqual(head) && breakCount++ < BreaksShown)
            breaks.Add("the newest records were removed");
        return new(name, records, Convert.ToHexStringLower(head), !anchor.AsSpan().SequenceEqual(HashChain.Start), breaks, breakCount);
    }

    private static DateTimeOffset SafeTime(long unixMilliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(Math.Clamp(unixMilliseconds, 0, DateTimeOffset.MaxValue.ToUnixTimeMilliseconds()));

    private static IEnumerable<Link> Links(Store store, string name) => name == HashChain.Readings
        ? store.Database.Rows(row => LinkOf(Store.ReadBlock(row), row.GetInt64(5), row.GetFieldValue<byte[]>(6)), $"SELECT {Store.BlockColumns}, block, hash FROM readings ORDER BY block")
        : store.Database.Rows(row => LinkOf(Store.ReadEvent(row), row.GetFieldValue<byte[]>(8)), $"SELECT {Store.EventColumns}, hash FROM events WHERE (is_alarm != 0) = $1 ORDER BY sequence", name == HashChain.Alarms);

    private static Link LinkOf(ReadingBlock block, long number, byte[] hash) => new("block", number, block.FirstUnixMilliseconds, hash, previous => HashChain.Link(previous, block));

    private static Link LinkOf(StoredEvent stored, byte[] hash) => new("event", stored.Sequence, stored.UnixMilliseconds, hash, previous => HashChain.Link(previous, stored));

    private sealed record Link(string Noun, long Number, long UnixMilliseconds, byte[] Hash, Func<byte[], byte[]> Recompute);
}
