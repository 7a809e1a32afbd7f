using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor.Timing;

/// <summary>
/// Whether the gateway can see a plant: which sources serve its eyes and readers, and whether it has just stalled.
/// </summary>
internal sealed class Sight(EventSink sink)
{
    // Bounded by the plant's eyes and locations.
    private readonly Dictionary<string, string> _sources = [];
    private readonly HashSet<string> _away = [];
    private Instant _wholeSince = new(long.MinValue);

    /// <summary>
    /// Set from a stall until the signals that waited through it have been read, since their times mean nothing.
    /// </summary>
    public Instant? BlindUntil { get; private set; }

    public bool IsBlind => BlindUntil is not null;

    public bool HasBeenWholeSince(Instant time) => _away.Count == 0 && _wholeSince <= time;

    /// <param name="place">An eye or a location.</param>
    public void Hear(string place, string? source)
    {
        if (source is not null)
            _sources[place] = source;
    }

    /// <summary>Returns whether the source is one of this plant's.</summary>
    public bool Lose(string source) => _sources.ContainsValue(source) && _away.Add(source);

    /// <summary>Returns whether the plant had lost that source.</summary>
    public bool Regain(string source)
    {
        if (!_away.Remove(source))
            return false;
        _wholeSince = sink.Now;
        return true;
    }

    public void Blind(Instant until)
    {
        BlindUntil = until;
        _wholeSince = until;
    }

    public void See() => BlindUntil = null;

    /// <summary>The alarm of the source whose absence explains why nothing is seen at a place, if one does.</summary>
    public string? Explaining(string place)
    {
        if (!sink.Outages.HasAny)
            return null;
        return Outages.AlarmOf(sink.Outages.Explaining(_sources.GetValueOrDefault(place)));
    }
}
