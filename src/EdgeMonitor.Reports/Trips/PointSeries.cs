using System.Runtime.InteropServices;
using EdgeMonitor.Core.Spooling;

namespace EdgeMonitor.Reports.Trips;

/// <summary>One sensor's points. They are added in any order, and read in order of time as often as needed.</summary>
internal sealed class PointSeries(Scratch scratch)
{
    private const int BlockPoints = 1024;

    private readonly List<(Spell Spell, Scratch.Block Points)> _blocks = [];
    private List<Point> _open = [];
    private bool _isOpenInOrder = true;

    /// <summary>The points that are not <see cref="Point.IsSkipped"/>.</summary>
    public int Readings { get; private set; }

    public Spell Spell { get; private set; } = new(long.MaxValue, long.MinValue);

    public void Add(Point point)
    {
        if (point.UnixMilliseconds < Spell.End)
            _isOpenInOrder = false;
        Spell = new(Math.Min(Spell.Start, point.UnixMilliseconds), Math.Max(Spell.End, point.UnixMilliseconds));
        if (!point.IsSkipped)
            Readings++;
        _open.Add(point);
        if (_open.Count == BlockPoints)
            CloseBlock();
    }

    /// <summary>
    /// The points in pieces, each of which is valid until the next is asked for. Points of one time keep the order in
    /// which they were added.
    /// </summary>
    public IEnumerable<ArraySegment<Point>> InOrder()
    {
        CloseBlock();
        if (_blocks.Zip(_blocks.Skip(1)).All(pair => pair.First.Spell.End <= pair.Second.Spell.Start))
            return OneAfterAnother();
        return Merged().Chunk(BlockPoints).Select(piece => new ArraySegment<Point>(piece));
    }

    private void CloseBlock()
    {
        if (_open.Count == 0)
            return;
        if (!_isOpenInOrder)
            _open = [.. _open.OrderBy(point => point.UnixMilliseconds)];
        Spell spell = new(_open[0].UnixMilliseconds, _open[^1].UnixMilliseconds);
        _blocks.Add((spell, scratch.Keep<Point>(CollectionsMarshal.AsSpan(_open))));
        _open.Clear();
        _isOpenInOrder = true;
    }

    private IEnumerable<ArraySegment<Point>> OneAfterAnother()
    {
        var buffer = new Point[BlockPoints];
        foreach (var (_, block) in _blocks)
        {
            scratch.Read<Point>(block, buffer);
            yield return new(buffer, 0, block.Count);
        }
    }

    /// <summary>A block is loaded when its time comes, so only those that overlap are in memory together.</summary>
    private IEnumerable<Point> Merged()
    {
        PriorityQueue<(Point[]? Points, int Next), (long Time, int Block)> heads = new();
        foreach (var (index, block) in _blocks.Index())
            heads.Enqueue((null, 0), (block.Spell.Start, index));
        while (heads.TryDequeue(out var head, out var order))
        {
            var (points, next) = head;
            if (points is null)
            {
                var block = _blocks[order.Block].Points;
                points = new Point[block.Count];
                scratch.Read<Point>(block, points);
            }

            yield return points[next++];
            if (next < points.Length)
                heads.Enqueue((points, next), (points[next].UnixMilliseconds, order.Block));
        }
    }
}
