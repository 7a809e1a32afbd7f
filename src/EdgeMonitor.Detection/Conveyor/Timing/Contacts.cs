namespace EdgeMonitor.Detection.Conveyor.Timing;

/// <summary>A plant's running and ready inputs, by name. The configuration bounds them.</summary>
internal sealed class Contacts(PlantClock clock)
{
    private const string NoContact = "";

    private readonly Dictionary<string, Drive> _drives = [];
    private readonly Dictionary<string, ReadyContact> _ready = [];

    public IEnumerable<Drive> Drives => _drives.Values;

    public Drive DriveOf(string? contact)
    {
        if (!_drives.TryGetValue(contact ?? NoContact, out var drive))
            _drives[contact ?? NoContact] = drive = new(clock, contact);
        return drive;
    }

    public ReadyContact ReadyOf(string? contact)
    {
        if (!_ready.TryGetValue(contact ?? NoContact, out var ready))
            _ready[contact ?? NoContact] = ready = new();
        return ready;
    }
}
