using System.Runtime.InteropServices;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Spooling;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Import;

/// <summary>
/// Gives a whole file's signals in another order, and keeps them in a <see cref="Scratch"/> meanwhile. A reading takes
/// 24 bytes there, since a sensor's readings share all but their time and value.
/// </summary>
internal sealed class SignalSpool(string fileName) : IDisposable
{
    private const int BlockLength = 256;
    private const int SortedRunLength = 32_768;

    private readonly Scratch _scratch = new($"{fileName}: putting its rows in order");
    private readonly List<Signal> _shared = [];
    private readonly Dictionary<Signal, int> _indexOfShared = [];
    private readonly List<Entry> _entries = [];
    private readonly List<char> _names = [];

    public IEnumerable<Signal> Reversed(IEnumerable<Signal> signals)
    {
        Stack<Block> blocks = new(signals.Chunk(BlockLength).Select(Keep));
        return blocks.SelectMany(block => Enumerable.Reverse(Load(block)));
    }

    /// <summary>Signals of one time keep their order.</summary>
    public IEnumerable<Signal> OldestFirst(IEnumerable<Signal> signals)
    {
        List<List<Block>> runs = [];
        foreach (var run in signals.Chunk(SortedRunLength))
            runs.Add([.. run.OrderBy(signal => signal.Time).Chunk(BlockLength).Select(Keep)]);
        return Sequences.Merge(runs.Select(run => run.SelectMany(Load)), signal => signal.Time.Ticks);
    }

    public void Dispose() => _scratch.Dispose();

    private Block Keep(Signal[] signals)
    {
        _entries.Clear();
        _names.Clear();
        foreach (var signal in signals)
        {
            var shared = IndexOf(signal with { Time = default, Value = 0, Item = null, Destination = null });
            _entries.Add(new(signal.Time, signal.Value, shared, AddName(signal.Item), AddName(signal.Destination)));
        }

        return new(
            _scratch.Keep<Entry>(CollectionsMarshal.AsSpan(_entries)),
            _scratch.Keep<char>(CollectionsMarshal.AsSpan(_names))
        );
    }

    private int IndexOf(in Signal shared)
    {
        if (_indexOfShared.TryGetValue(shared, out var index))
            return index;
        _indexOfShared[shared] = _shared.Count;
        _shared.Add(shared);
        return _shared.Count - 1;
    }

    private short AddName(string? name)
    {
        if (name is null)
            return Entry.NoName;
        _names.AddRange(name.AsSpan());
        return checked((short)name.Length);
    }

    private Signal[] Load(Block block)
    {
        Span<Entry> entries = stackalloc Entry[block.Entries.Count];
        _scratch.Read(block.Entries, entries);
        var names = new char[block.Names.Count];
        _scratch.Read<char>(block.Names, names);
        var nextName = 0;
        var signals = new Signal[entries.Length];
        for (var index = 0; index < entries.Length; index++)
        {
            var entry = entries[index];
            signals[index] = _shared[entry.Shared] with
            {
                Time = entry.Time,
                Value = entry.Value,
                Item = TakeName(entry.ItemLength),
                Destination = TakeName(entry.DestinationLength),
            };
        }

        return signals;

        string? TakeName(int length)
        {
            if (length == Entry.NoName)
                return null;
            nextName += length;
            return new(names, nextName - length, length);
        }
    }

    /// <param name="Names">The items and destinations of the entries, one after another.</param>
    private readonly record struct Block(Scratch.Block Entries, Scratch.Block Names);

    private readonly record struct Entry(
        Instant Time,
        double Value,
        int Shared,
        short ItemLength,
        short DestinationLength
    )
    {
        public const short NoName = -1;
    }
}
