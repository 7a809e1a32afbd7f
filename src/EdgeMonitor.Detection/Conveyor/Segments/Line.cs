using EdgeMonitor.Core.Events;
using EdgeMonitor.Detection.Conveyor.Days;
using EdgeMonitor.Detection.Conveyor.Settings;
using EdgeMonitor.Detection.Conveyor.Timing;
using EdgeMonitor.Detection.Events;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Conveyor.Segments;

/// <summary>One configured conveyor: its segments, its figures and its day.</summary>
internal sealed class Line(LineOptions options, EventSink sink, PlantClock clock, Contacts contacts, Sight sight)
{
    public const string AlarmOwner = "conveyor";

    private readonly OrderedDictionary<(string From, string To), Segment> _segments = [];
    private DateOnly _today;

    public LineOptions Options => options;

    public EventSink Sink => sink;

    public Sight Sight => sight;

    public WearAlarm Wear { get; } = new(options.Name, sink);

    public RecentPassages Recent { get; } = new();

    public MinuteFigures Figures { get; } = new();

    public string Name => options.Name;

    public string Key => $"conveyor/{Name}";

    public IReadOnlyList<Segment> Segments => _segments.Values;

    public DayOfWeek Weekday => _today.DayOfWeek;

    public double ResolutionSeconds => clock.Signals.ResolutionSeconds;

    /// <summary>The segment, made if need be; null if the line has no room for another.</summary>
    public Segment? SegmentBetween(string from, string to)
    {
        if (_segments.TryGetValue((from, to), out var known))
            return known;
        if (_segments.Count >= LineOptions.MaxSegments)
            return null;
        var settings = options.For(from, to);
        var drive = contacts.DriveOf(settings.RunningInput);
        drive.Segments++;
        return _segments[(from, to)] = new(this, from, to, settings, drive, contacts.ReadyOf(settings.ReadyInput));
    }

    public Alarm AlarmFor(string kind, string subject) => sink.Alarm(AlarmOwner, kind, subject);

    /// <summary>Returns whether a day with something to remember has ended.</summary>
    public bool BeginDay(DateOnly date)
    {
        var ended = _today;
        _today = date;
        foreach (var segment in Segments)
        {
            if (date != ended && segment.Days.Close(ended) is { } day)
                sink.Note(DayWording.Kind, segment.Name, Severity.Info, DayWording.Of(Name, segment.Name, day));
            segment.Rebase();
        }

        return date != ended && Segments.Any(segment => segment.IsLearned);
    }

    /// <summary>Fields 1 and 2 of the conveyor's record. Its plant has the others.</summary>
    /// <param name="joins">Whether the configuration allows a segment between two eyes or locations.</param>
    public void Persist(StateArchive state, Func<string, string, bool> joins)
    {
        _today = DateOnly.FromDayNumber(state.Bounded(1, _today.DayNumber, DateOnly.MaxValue.DayNumber));
        if (state.IsRestoring)
            RemoveSegments();
        state.Each(2, state.Count(2, _segments.Count, LineOptions.MaxSegments), PersistSegment);

        void PersistSegment(StateArchive entry, int index)
        {
            var (from, to) = ("", "");
            if (!entry.IsRestoring)
                (from, to) = _segments.GetAt(index).Key;
            from = entry.Value(1, from);
            to = entry.Value(2, to);
            if (joins(from, to))
                entry.Part(3, SegmentBetween(from, to));
        }
    }

    private void RemoveSegments()
    {
        foreach (var segment in Segments)
            segment.Drive.Segments--;
        _segments.Clear();
    }
}
