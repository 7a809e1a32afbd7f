using System.Collections;
using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Core.Events;

/// <summary>
/// The numbers behind a verdict, which become the event's <c>data</c>: <c>new Facts { { "value", 8.4 }, { "since",
/// onset } }</c>. A null or non-finite value is left out.
/// </summary>
internal sealed class Facts : IEnumerable<KeyValuePair<string, object>>
{
    private readonly OrderedDictionary<string, object> _values = [];

    public object? this[string name] => _values.GetValueOrDefault(name);

    public void Add(string name, double? value) =>
        Set(name, value is { } number && double.IsFinite(number) ? number : null);

    public void Add(string name, bool value) => Set(name, value);

    public void Add(string name, string? value) => Set(name, value);

    /// <summary>Becomes a date when the event is made.</summary>
    public void Add(string name, Instant? value) => Set(name, value);

    public void Add(string name, IEnumerable<string> values) => Set(name, values.ToArray());

    public IEnumerator<KeyValuePair<string, object>> GetEnumerator() => _values.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Whether a zone's event names this sensor as one of those that it is about.</summary>
    public bool Names(string sensor) =>
        sensor.Equals(this["sensor"]) || (this["sensors"] is string[] sensors && sensors.Contains(sensor));

    public Facts Without(params string[] names)
    {
        Facts rest = [];
        foreach (var (name, value) in _values.Where(fact => !names.Contains(fact.Key)))
            rest.Set(name, value);
        return rest;
    }

    public Facts WithDates(Calendar calendar)
    {
        Facts dated = [];
        foreach (var (name, value) in _values)
        {
            if (value is Instant at)
                dated.Set(name, calendar.ToUtc(at));
            else
                dated.Set(name, value);
        }
        return dated;
    }

    private void Set(string name, object? value)
    {
        if (value is not null)
            _values[name] = value;
    }
}
