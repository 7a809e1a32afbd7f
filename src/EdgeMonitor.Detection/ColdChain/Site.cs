using EdgeMonitor.Detection.ColdChain.Causes;
using EdgeMonitor.Detection.ColdChain.Rules;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.ColdChain;

/// <summary>What sensors have in common: the zones, contacts and causes that the configuration names.</summary>
internal sealed class Site
{
    private readonly SensorRule _fallback;
    private readonly Dictionary<SensorRule, Units> _units = new(ReferenceEqualityComparer.Instance);
    private readonly Units _unwired = new();

    public Site(TemperatureOptions options, EventSink sink)
    {
        Sink = sink;
        Causes = options.Causes;
        _fallback = options.Fallback;
        foreach (var rule in options.Rules)
        {
            if (rule.Zone is { } zone)
                Zones.TryAdd(zone, new(zone, sink));
            if (rule.Door is { } door)
                Contacts.TryAdd(door.Contact.Name, new Door(door, sink, Causes));
            _units[rule] = WireUnits(rule);
        }

        Doors = [.. Contacts.Values.OfType<Door>()];
    }

    public EventSink Sink { get; }

    public CauseTable Causes { get; }

    public Dictionary<string, Zone> Zones { get; } = [];

    public Dictionary<string, Contact> Contacts { get; } = [];

    public Door[] Doors { get; }

    public Contact? Find(ContactOptions? options)
    {
        if (options is null)
            return null;
        return Contacts[options.Name];
    }

    public Units UnitsOf(SensorRule rule) => _units.GetValueOrDefault(rule, _unwired);

    public bool IsFallback(SensorRule rule) => ReferenceEquals(rule, _fallback);

    // The units of a zone cool the same air, whichever rule names them.
    private Units WireUnits(SensorRule rule)
    {
        var units = rule.Zone is { } zone ? Zones[zone].Units : new();
        Wire(rule.Defrost?.Contacts ?? [], units.Defrosts);
        Wire(rule.Compressors, units.Compressors);
        return units;
    }

    private void Wire(IEnumerable<ContactOptions> contacts, List<Contact> wired)
    {
        foreach (var options in contacts)
        {
            Contacts.TryAdd(options.Name, new(options));
            if (!wired.Contains(Contacts[options.Name]))
                wired.Add(Contacts[options.Name]);
        }
    }
}
