using EdgeMonitor.Core.Events;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Storage;

/// <summary>The outcome of recomputing one hash chain.</summary>
/// <param name="Breaks">The first few places at which it does not hold, out of <paramref name="BreakCount"/>.</param>
/// <param name="IsTrimmed">Its oldest records have gone, as retention does.</param>
internal sealed record ChainCheck(
    string Name,
    long Records,
    string Head,
    bool IsTrimmed,
    IReadOnlyList<string> Breaks,
    long BreakCount
)
{
    private const int BreaksShown = 10;

    /// <summary>Reads a page at a time, while a service may add to the chain's end and trim its start.</summary>
    /// <param name="unseenHeads">Each hash that the chain passes through is removed from this set.</param>
    public static ChainCheck Run(Store store, string name, ISet<string> unseenHeads, Action<long> reached) =>
        new Walk(store, name, unseenHeads).Run(reached);

    private sealed record Link(
        string Noun,
        long Number,
        long UnixMilliseconds,
        byte[] Hash,
        Func<byte[], byte[]> Recompute
    );

    /// <param name="Page">Null at the end of the table.</param>
    /// <param name="StartsAtAnchor">Nothing that was checked so far is left in the store.</param>
    private sealed record Stretch(
        Page? Page,
        List<Link> Links,
        byte[] Anchor,
        byte[] Head,
        bool StartsAtAnchor,
        bool IsLast
    );

    private sealed class Walk(Store store, string name, ISet<string> unseenHeads)
    {
        private readonly PagedTable _table = name switch
        {
            HashChain.Readings => PagedTable.Readings(store.Database),
            _ => PagedTable.Events(store.Database),
        };

        private readonly List<string> _breaks = [];
        private Link? _lastLink;
        private byte[] _anchor = [];
        private byte[] _previous = [];
        private long _records;
        private long _breakCount;

        public ChainCheck Run(Action<long> reached)
        {
            var after = long.MinValue;
            while (true)
            {
                var stretch = store.Database.Snapshot(() => ReadStretch(after));
                _anchor = stretch.Anchor;
                if (stretch.StartsAtAnchor)
                    PassThrough(_anchor);
                stretch.Links.ForEach(Check);
                if (stretch.IsLast)
                    return Conclude(stretch.Head);
                after = stretch.Page!.Value.Last;
                reached(after);
            }
        }

        private static Link ReadBlock(SqliteDataReader row)
        {
            var block = Store.ReadBlock(row);
            var hash = row.GetFieldValue<byte[]>(6);
            return new("block", row.GetInt64(5), block.FirstUnixMilliseconds, hash, previous =>
                HashChain.Link(previous, block)
            );
        }

        private static Link ReadEvent(SqliteDataReader row)
        {
            var stored = Store.ReadEvent(row);
            var hash = row.GetFieldValue<byte[]>(8);
            return new("event", stored.Sequence, stored.UnixMilliseconds, hash, previous =>
                HashChain.Link(previous, stored)
            );
        }

        private Stretch ReadStretch(long after)
        {
            var (anchor, head) = store.Chain(name);
            var wasTrimmed = !anchor.AsSpan().SequenceEqual(_anchor);
            if (wasTrimmed && _lastLink is not null && !_table.Holds(_lastLink.Number, _lastLink.Hash))
            {
                _lastLink = null;
                after = long.MinValue;
            }

            var startsAtAnchor = _lastLink is null;
            if (_table.After(after) is not { } page)
                return new(Page: null, [], anchor, head, startsAtAnchor, IsLast: true);
            return new(page, [.. ReadLinks(page)], anchor, head, startsAtAnchor, IsLast: page.Last >= _table.LastKey);
        }

        private IEnumerable<Link> ReadLinks(Page page)
        {
            const string Blocks =
                $"SELECT {Store.BlockColumns}, block, hash FROM readings "
                + "WHERE block BETWEEN $1 AND $2 ORDER BY block";
            const string Events =
                $"SELECT {Store.EventColumns}, hash FROM events "
                + "WHERE sequence BETWEEN $1 AND $2 AND (is_alarm != 0) = $3 ORDER BY sequence";
            if (name == HashChain.Readings)
                return store.Database.Rows(ReadBlock, Blocks, page.First, page.Last);
            return store.Database.Rows(ReadEvent, Events, page.First, page.Last, name == HashChain.Alarms);
        }

        private void Check(Link link)
        {
            if (!link.Recompute(_previous).AsSpan().SequenceEqual(link.Hash))
            {
                var time = CloudEvent.Timestamp(TimeRange.ToDate(link.UnixMilliseconds));
                NoteBreak(
                    $"{link.Noun} {link.Number}, of {time}, was changed, or what came just before it was removed"
                );
            }

            // Going on from the stored hash finds each break separately.
            PassThrough(link.Hash);
            _lastLink = link;
            _records++;
        }

        private void PassThrough(byte[] hash)
        {
            _previous = hash;
            if (unseenHeads.Count > 0)
                unseenHeads.Remove(Convert.ToHexStringLower(hash));
        }

        private void NoteBreak(string description)
        {
            if (_breakCount++ < BreaksShown)
                _breaks.Add(description);
        }

        private ChainCheck Conclude(byte[] head)
        {
            if (!_previous.AsSpan().SequenceEqual(head))
                NoteBreak("the newest records were removed");
            var isTrimmed = !_anchor.AsSpan().SequenceEqual(HashChain.Start);
            return new(name, _records, Convert.ToHexStringLower(head), isTrimmed, _breaks, _breakCount);
        }
    }
}
