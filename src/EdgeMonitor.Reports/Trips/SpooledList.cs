using System.Collections;
using System.Runtime.InteropServices;
using EdgeMonitor.Core.Spooling;

namespace EdgeMonitor.Reports.Trips;

/// <summary>A list that grows at its end, and holds only its last block in memory.</summary>
internal sealed class SpooledList<T>(Scratch scratch) : IReadOnlyCollection<T>
    where T : unmanaged
{
    private const int BlockLength = 256;

    private readonly List<Scratch.Block> _blocks = [];
    private readonly List<T> _open = [];

    public int Count => (_blocks.Count * BlockLength) + _open.Count;

    /// <summary>Null while the list is empty.</summary>
    public T? Latest
    {
        get
        {
            if (_open is [.., var latest])
                return latest;
            return null;
        }
    }

    public void Add(T value)
    {
        if (_open.Count == BlockLength)
        {
            _blocks.Add(scratch.Keep<T>(CollectionsMarshal.AsSpan(_open)));
            _open.Clear();
        }

        _open.Add(value);
    }

    public void ReplaceLatest(T value) => _open[^1] = value;

    public IEnumerator<T> GetEnumerator()
    {
        T[]? buffer = null;
        foreach (var block in _blocks)
        {
            buffer ??= new T[BlockLength];
            scratch.Read<T>(block, buffer);
            foreach (var value in buffer)
                yield return value;
        }

        foreach (var value in _open)
            yield return value;
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
