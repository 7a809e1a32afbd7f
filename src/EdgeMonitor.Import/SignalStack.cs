using System.Runtime.CompilerServices;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Import;

/// <summary>
/// Holds a whole file's signals in 24 bytes for each reading. A sensor's readings share all but their time and value,
/// and the stack grows by chunks, so that nothing is copied.
/// </summary>
internal sealed class SignalStack
{
    private const int ChunkLength = 8192;

    private readonly Stack<Stack<Entry>> _chunks = [];
    private readonly Dictionary<string, StrongBox<Signal>> _sharedBySubject = [];

    public int Count { get; private set; }

    public void Push(in Signal signal)
    {
        var rest = signal with { Time = default, Value = 0 };
        if (!_sharedBySubject.TryGetValue(signal.Subject, out var shared) || shared.Value != rest)
        {
            shared = new(rest);
            _sharedBySubject[signal.Subject] = shared;
        }

        Push(new Entry(signal.Time, signal.Value, shared));
    }

    public bool TryPop(out Signal signal)
    {
        signal = default;
        if (!_chunks.TryPeek(out var top))
            return false;
        var entry = top.Pop();
        if (top.Count == 0)
            _chunks.Pop();
        Count--;
        signal = entry.Shared.Value with { Time = entry.Time, Value = entry.Value };
        return true;
    }

    /// <summary>The same signals with the oldest on top. Those of one time come off as they were pushed.</summary>
    public SignalStack OldestOnTop()
    {
        SignalStack sorted = new();
        foreach (var entry in _chunks.SelectMany(chunk => chunk).OrderByDescending(entry => entry.Time))
            sorted.Push(entry);
        return sorted;
    }

    private void Push(Entry entry)
    {
        if (Count % ChunkLength == 0)
            _chunks.Push(new(ChunkLength));
        _chunks.Peek().Push(entry);
        Count++;
    }

    private readonly record struct Entry(Instant Time, double Value, StrongBox<Signal> Shared);
}
