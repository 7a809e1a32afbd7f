using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Detection.Tests;

public class FixTrackerTests
{
    private readonly FixTracker _tracker = new();
    private DateTimeOffset _start = new(2026, 1, 5, 6, 0, 0, TimeSpan.Zero);

    [Fact]
    public void A_fix_is_fresh_for_ten_seconds_and_its_time_outlasts_it()
    {
        Drive(0, 5);

        Assert.Equal(5, LatitudeAt(15));
        Assert.Null(LatitudeAt(16));
        Assert.Equal(_start - DateTimeOffset.UnixEpoch, _tracker.ClockOffset);
    }

    [Fact]
    public void A_receiver_that_says_it_has_no_fix_is_believed_at_once()
    {
        Drive(0, 5);
        _tracker.Observe(Signal.Located(Instant.FromSeconds(6), fix: null));

        Assert.Null(LatitudeAt(6));
    }

    [Fact]
    public void A_hung_receiver_that_repeats_its_last_fix_gives_no_position()
    {
        Drive(0, 5);
        for (var second = 6; second < 100; second++)
        {
            Arrive(taken: 5, arrives: second);
            Assert.Equal(second <= 15, LatitudeAt(second) is not null);
        }
    }

    [Fact]
    public void A_backlog_is_not_taken_for_the_present()
    {
        Drive(0, 5);
        for (var taken = 6; taken < 60; taken++)
            Arrive(taken, arrives: 300);
        Assert.Null(LatitudeAt(300));

        Drive(301, 304);

        Assert.Equal(304, LatitudeAt(304));
        Assert.Equal(_start - DateTimeOffset.UnixEpoch, _tracker.ClockOffset);
    }

    [Fact]
    public void A_date_from_before_the_week_rollover_gives_a_place_but_no_time()
    {
        _start = _start.AddDays(-1024 * 7);
        Drive(0, 5);

        Assert.Equal(5, LatitudeAt(5));
        Assert.Null(_tracker.ClockOffset);
    }

    private void Drive(int from, int through)
    {
        for (var second = from; second <= through; second++)
            Arrive(second, second);
    }

    /// <summary>The latitude tells when the fix was taken.</summary>
    private void Arrive(int taken, int arrives) =>
        _tracker.Observe(Signal.Located(Instant.FromSeconds(arrives), new(new(taken, 0), _start.AddSeconds(taken))));

    private double? LatitudeAt(int second) => _tracker.PositionAt(Instant.FromSeconds(second))?.Latitude;
}
