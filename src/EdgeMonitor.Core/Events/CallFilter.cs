namespace EdgeMonitor.Core.Events;

/// <summary>
/// Picks out of a stream of events those that call a person: in each alarm's life, the first that is a warning or
/// critical. It holds one entry for each alarm that is active and has called.
/// </summary>
internal sealed class CallFilter
{
    private readonly HashSet<(string Kind, string Subject)> _called = [];

    /// <summary>Must be given every event, in order.</summary>
    public bool IsCall(MonitorEvent happened)
    {
        var alarm = (happened.Kind, happened.Subject);
        if (happened.Phase == Phase.Cleared)
            _called.Remove(alarm);
        return happened is { Phase: Phase.Raised or Phase.Updated, Severity: > Severity.Info } && _called.Add(alarm);
    }

    public bool HasCalled(MonitorEvent happened) => _called.Contains((happened.Kind, happened.Subject));
}
