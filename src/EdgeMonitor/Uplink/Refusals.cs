using EdgeMonitor.Records.Storage;

namespace EdgeMonitor.Uplink;

/// <summary>
/// Tells a message that the broker will never take from a link that is merely bad. A message that fails is sent alone from
/// then on, and is given up after failing several times on connections that did take the status.
/// </summary>
internal sealed class Refusals
{
    private const int StrikesAllowed = 4;

    private Parcel? _suspect;
    private int _strikes;

    public bool IsSendingAlone => _suspect is not null;

    /// <summary>Alarm topics that were given up, until the next retry. Their events are still sent.</summary>
    public HashSet<(string Kind, string Subject)> BarredAlarms { get; } = [];

    /// <summary>Returns true once the parcel has had all its chances.</summary>
    public bool Strike(Parcel parcel)
    {
        (_strikes, _suspect) = (IsSuspect(parcel) ? _strikes + 1 : 1, parcel);
        return _strikes >= StrikesAllowed;
    }

    public void Acquit(Parcel parcel) => _suspect = IsSuspect(parcel) ? null : _suspect;

    public void Forget() => _suspect = null;

    private bool IsSuspect(Parcel parcel) => (parcel, _suspect) switch
    {
        (EventParcel a, EventParcel b) => a.Event.Sequence == b.Event.Sequence,
        (AlarmParcel a, AlarmParcel b) => (a.Kind, a.Subject) == (b.Kind, b.Subject),
        _ => false,
    };
}
