using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain.Incidents;

/// <summary>The shared alarms of one subject, each made when it is first needed.</summary>
internal sealed class AlarmShares(string owner, string subject, EventSink sink)
{
    private readonly List<AlarmShare> _shares = [];

    public IReadOnlyList<AlarmShare> All => _shares;

    public Incident Incident { get; } = new(sink);

    public AlarmShare this[string kind] => Find(kind) ?? Add(kind);

    public AlarmShare? Find(string kind)
    {
        foreach (var share in _shares)
        {
            if (share.Alarm.Kind == kind)
                return share;
        }

        return null;
    }

    /// <summary>
    /// For a change that reaches every sensor, one after another. An alarm that they all leave then only clears, and
    /// does not first say that it goes on at the others.
    /// </summary>
    public void HoldUpdates() => _shares.ForEach(share => share.HoldUpdates());

    public void ReleaseUpdates() => _shares.ForEach(share => share.ReleaseUpdates());

    private AlarmShare Add(string kind)
    {
        var alarm = sink.Alarm(owner, kind, subject);
        Incident.Include(alarm);
        AlarmShare share = new(alarm, Incident, sink);
        _shares.Add(share);
        return share;
    }
}
