using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Detection.Events;

/// <summary>The message and facts of the <c>device_clock</c> event.</summary>
internal static class StampWording
{
    /// <param name="stoppedAt">The newest stamp.</param>
    /// <param name="since">When the gateway first saw the clock stand.</param>
    public static Notice Stopped(EventSink sink, string subject, string? source, Instant stoppedAt, Instant since)
    {
        var message =
            $"the clock that stamps the signals of {subject} has stopped at {sink.Describe(stoppedAt)}, "
            + "so their times of arrival are used instead; "
            + "check that the device has not hung and is only repeating its last value";
        return new(
            message,
            new()
            {
                { "since", since },
                { "stopped_at", stoppedAt },
                { "source", source },
            }
        );
    }
}
