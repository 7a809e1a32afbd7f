using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Service;

/// <summary>
/// Reports what happens to the gateway's own time: a clock that is set, a stall, and the time for which it was off.
/// </summary>
/// <param name="lastAliveAt">The wall clock when the previous run last wrote to the store.</param>
internal sealed class TimeWatch(GatewayClock clock, DateTimeOffset? lastAliveAt)
{
    private const string ClockKind = "clock";
    private const string Gateway = "gateway";
    private static readonly TimeSpan SmallestStep = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StallNoteSpacing = TimeSpan.FromMinutes(1);

    // Any longer, and it is likelier that one of the two runs had no date at all.
    private static readonly TimeSpan LongestOff = TimeSpan.FromDays(360);

    private bool _isOffReported;
    private (Instant Since, TimeSpan Total, int Count) _stalls;
    private Instant? _stallsNotedAt;

    /// <summary>Of all stalls since the start.</summary>
    public TimeSpan Stalled { get; private set; }

    /// <summary>Keeps the calendar on the wall clock.</summary>
    public void FollowWallClock(Engine engine)
    {
        // Read twice, since a pause between the two clocks that make up one reading would look like a step.
        var calendar = engine.Sink.Calendar;
        var first = clock.WallOffset - calendar.Offset;
        var second = clock.WallOffset - calendar.Offset;
        var step = first.Duration() < second.Duration() ? first : second;
        calendar.Offset += step;
        if (step.Duration() < SmallestStep)
            return;

        var message = $"the clock was set {Words.ClockStep(step)}; timers and delays are not affected";
        engine.Sink.Note(
            ClockKind,
            ClockKind,
            Severity.Info,
            message,
            new()
            {
                { "step_s", step.TotalSeconds },
                { "uptime_s", clock.Now.SecondsSince(clock.Started) },
                { "clock_source", clock.Source },
            }
        );

        // A gateway with no clock of its own boots at the time at which it went off, and learns better only now.
        ReportOff(engine);
    }

    public void ReportOff(Engine engine)
    {
        if (_isOffReported || lastAliveAt is not { } wall)
            return;
        var sink = engine.Sink;
        Unwatched off = new(sink.Calendar.ToInstant(wall), clock.Started);
        if (off.Length < Unwatched.Notable || off.Length > LongestOff)
            return;

        _isOffReported = true;
        var message =
            $"nothing was watched for {Words.Duration(off.Length)}, from {sink.Describe(off.From)} until "
            + $"{sink.Describe(off.To)}, while the service or the gateway was off";
        sink.Note(Unwatched.Kind, Gateway, Severity.Info, message, FactsOf("off", off.From, off.Length));
        engine.Temperature.NoteOff(off);
    }

    public void SkipStall(Engine engine, Unwatched stall)
    {
        engine.SkipStall(stall.From, stall.To);
        Stalled += stall.Length;
        if (_stalls.Count == 0)
            _stalls.Since = stall.From;
        _stalls.Total += stall.Length;
        _stalls.Count++;
        ReportStalls(engine.Sink);
    }

    /// <summary>Stalls that follow one another closely are told together. To be called about once a second.</summary>
    public void ReportStalls(EventSink sink)
    {
        if (_stalls.Count == 0 || sink.Now < _stallsNotedAt + StallNoteSpacing)
            return;
        var times = _stalls.Count > 1 ? $" {_stalls.Count} times" : "";
        var message =
            $"the gateway stalled{times} for {Words.Duration(_stalls.Total)}, from {sink.Describe(_stalls.Since)}; "
            + "that time counts against no probe and no belt";
        var facts = FactsOf("stalled", _stalls.Since, _stalls.Total);
        facts.Add("times", _stalls.Count);
        sink.Note(Unwatched.Kind, Gateway, Severity.Info, message, facts);
        _stalls = default;
        _stallsNotedAt = sink.Now;
    }

    private static Facts FactsOf(string reason, Instant since, TimeSpan length) =>
        new()
        {
            { "reason", reason },
            { "since", since },
            { "duration_s", length.TotalSeconds },
        };
}
