using System.Numerics;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>
/// How often an item goes missing with no blockage: lifted off, picked or not read. It sets how many must be overdue
/// for an alarm.
/// </summary>
/// <param name="priorLosses">Losses assumed before any is seen, which makes a short history count for less.</param>
internal sealed class LossRate(double priorLosses = 0) : IPersistent
{
    /// <summary>The items of which each is remembered, one bit each.</summary>
    public const int RecentItems = 64;

    public const double MostChance = 0.95;

    private const int Memory = 2000;
    private const double LeastChance = 1e-4;

    // Recent losses are a spell if they are more than chance would give at this many times the long-run rate. The
    // spell may have begun partway through the recent items.
    private const double SpellFactor = 2.5;
    private const double ItemsOfASpell = 48;

    // A long spell has its lulls, so it is also remembered for about this many items.
    private const double SpellMemory = 256;

    // One loss among the last 16 items may be the first of a spell.
    private const ulong LatestItems = 0xFFFF;
    private const double ChanceAfterALoss = 0.01;

    // The latest item is the lowest bit.
    private ulong _recent;
    private int _recentCount;

    // Of the items before those.
    private int _seen;
    private double _longRun;
    private double _lately;

    public int RecentLosses => BitOperations.PopCount(_recent);

    /// <summary>The losses that the long run would put among the recent items.</summary>
    public double UsualLosses => _longRun * RecentItems;

    /// <summary>Losses come in spells, as when an eye is dirty, so a recent spell overrides the long run.</summary>
    public double Chance
    {
        get
        {
            var losses = (_longRun * _seen) + RecentLosses + priorLosses;
            var chance = losses / (_seen + _recentCount + 1);
            if (RecentLosses >= 2 && RecentLosses > 1 + (SpellFactor * UsualLosses))
                chance = Math.Max(chance, RecentLosses / ItemsOfASpell);
            else if ((_recent & LatestItems) != 0)
                chance = Math.Max(chance, ChanceAfterALoss);
            if (_lately > ChanceAfterALoss && _lately > SpellFactor * _longRun)
                chance = Math.Max(chance, _lately);
            return Math.Clamp(chance, LeastChance, MostChance);
        }
    }

    public void Add(bool isLost)
    {
        if (_recentCount == RecentItems)
        {
            _seen = Math.Min(_seen + 1, Memory);
            var oldest = _recent >> (RecentItems - 1);
            _longRun += (oldest - _longRun) / _seen;
            _lately += (oldest - _lately) / SpellMemory;
        }

        _recentCount = Math.Min(_recentCount + 1, RecentItems);
        _recent = (_recent << 1) | Convert.ToUInt64(isLost);
    }

    /// <summary>The latest losses were a blockage after all.</summary>
    public void Retract(int losses)
    {
        for (var i = 0; i < losses && _recent != 0; i++)
            _recent &= _recent - 1;
    }

    public void ForgetSpell()
    {
        _recent = 0;
        _recentCount = 0;
    }

    public void Persist(StateArchive state)
    {
        _seen = state.Bounded(1, _seen, Memory);
        _longRun = state.Value(2, _longRun);
    }
}
