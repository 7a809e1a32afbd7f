using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Outputs.Sending;

namespace EdgeMonitor.Outputs.Notifying;

/// <summary>What every entry has, whatever its type.</summary>
internal sealed record NotifyEntry(string Name, string Type, Audience Audience, TimeSpan? AlarmAfter)
{
    /// <summary>The entry as it is written. Secrets that lie in files are not in it.</summary>
    public required Secret Fingerprint { get; init; }
}

/// <summary>A value of <c>type</c>, and the function that reads the keys that are its own.</summary>
internal sealed record NotifyType(string Name, Func<ConfigReader, NotifyEntry, ITriable> Read);

/// <summary>An output that sends messages to people.</summary>
/// <param name="Spacing">The least time from one message to the next.</param>
/// <param name="Timeout">How long one attempt may take.</param>
internal sealed record NotifyOptions(
    NotifyEntry Entry,
    Func<OutputContext, DeliveryLog, IOutput> CreateOutput,
    TimeSpan Spacing,
    TimeSpan Timeout
) : ITriable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    public string Name => Entry.Name;

    public string Type => Entry.Type;

    public Audience Audience => Entry.Audience;

    public TimeSpan? AlarmAfter => Entry.AlarmAfter;

    /// <summary>What lies outside the configuration, so that a reload takes up a renewed password.</summary>
    public Secret OutsideSettings { get; init; } = new("");

    public Secret Fingerprint => new(Entry.Fingerprint.Value + OutsideSettings.Value);

    /// <summary>How long news has to pause before it is sent.</summary>
    public TimeSpan GroupWait { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>The local time of the daily message; null for none.</summary>
    public TimeOnly? Daily { get; init; }

    public bool SendsTickets { get; init; }

    /// <summary>The serial port that it opens, with its entry's line in the configuration; null for none.</summary>
    public (string Path, int Line)? Port { get; init; }

    /// <summary>Takes the keys that all such outputs have, with this one's values as their defaults.</summary>
    public NotifyOptions WithPaceFrom(ConfigReader entry)
    {
        var options = this with
        {
            GroupWait = entry.Duration("group_wait") ?? GroupWait,
            Spacing = entry.Duration("spacing") ?? Spacing,
            Timeout = entry.Duration("timeout", TimeSpan.FromSeconds(1)) ?? Timeout,
            Daily = entry.Value("daily", "a time of day such as 07:30", ParseTime),
        };
        if (options.GroupWait > LongestWait || options.Spacing > LongestWait || options.Timeout > LongestWait)
            entry.Error(null, "group_wait, spacing and timeout may each be 1h at most");
        return options;
    }

    public IOutput Create(OutputContext context, DeliveryLog log) => CreateOutput(context, log);

    public IDelivery Open(IEventFeed feed, OutputContext context, DeliveryLog log)
    {
        Courier courier = new(Create(context, log), Timeout, log, TimeProvider.System, Random.Shared);
        return new Notifier(this, feed, context, courier, log);
    }

    private static TimeOnly? ParseTime(string text)
    {
        if (TimeOnly.TryParseExact(text, "H:mm", out var time))
            return time;
        return null;
    }
}
