using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Conveyor;

/// <summary>The <c>sensor</c> alarm of a location's reader, raised when item after item gets past it unread.</summary>
internal sealed class ReaderHealth(Line line, string location)
{
    public const string Kind = "sensor";

    private const int MissesOfADeadReader = 6;

    private Alarm? _alarm;
    private double _latestRead;
    private int _misses;

    public bool HasFailed => _alarm is not null;

    public void Adopt(Alarm alarm) => _alarm = alarm;

    public void Read()
    {
        (_latestRead, _misses) = (line.Now, 0);
        _alarm?.Clear($"the reader at {location} on {line.Name} is reading items again", new() { { "conveyor", line.Name } });
        _alarm = null;
    }

    /// <summary>An item that set out at <paramref name="start"/> got past unread. Returns whether that raised the alarm.</summary>
    public bool Miss(double start, string witness)
    {
        if (start < _latestRead || ++_misses < MissesOfADeadReader || HasFailed)
            return false;
        var since = line.InstantOf(_latestRead);
        _alarm = line.Board.Alarm(Kind, location);
        _alarm.Raise(Severity.Warning,
            $"the reader at {location} on {line.Name} has read nothing since {line.Board.Describe(since)} while {_misses} items got past it to {witness}; check the reader and its cable",
            new() { { "conveyor", line.Name }, { "fault", "dead" }, { "since", since } });
        return true;
    }
}
