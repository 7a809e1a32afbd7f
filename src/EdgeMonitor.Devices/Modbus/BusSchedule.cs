using EdgeMonitor.Core.Time;

namespace EdgeMonitor.Devices.Modbus;

/// <summary>
/// Decides what to ask next on a bus that carries one request at a time. A device that missed its last request is asked
/// only where a whole timeout fits before the others are due, so it delays none of them. Where inputs are polled so
/// often that none ever fits, one such request goes through every <see cref="LongestNeglect"/>.
/// </summary>
internal sealed class BusSchedule(IReadOnlyList<ModbusPoll> polls, TimeSpan timeout, Instant start)
{
    public static readonly TimeSpan LongestNeglect = TimeSpan.FromSeconds(30);

    private readonly Instant[] _dueAt = [.. polls.Select(_ => start)];
    private readonly int[] _missesByAddress = new int[256];
    private Instant _missedAt = start;

    public int Misses(int address) => _missesByAddress[address];

    /// <summary>The index of the poll to make next, and when.</summary>
    public (int Poll, Instant At) Next(Instant now)
    {
        var live = Earliest(misses => misses == 0);
        var doubtful = Earliest(misses => misses > 0);

        // One lost frame is no dead device, and an eye cannot wait half a minute to be asked again.
        var retry = Earliest(misses => misses == 1);
        if (retry.At < live.At && polls[retry.Poll].Inputs.Count > 0)
            return retry;
        var at = Instant.Max(doubtful.At, now);
        if (
            at + timeout <= live.At
            || (at <= Instant.Max(live.At, now) && at - Instant.Max(doubtful.At, _missedAt) >= LongestNeglect)
        )
        {
            return doubtful;
        }
        return live;
    }

    public void Asked(int poll, bool wasAnswered, Instant now)
    {
        var address = polls[poll].Request.Address;
        var interval = polls[poll].Interval;
        if (wasAnswered)
        {
            _missesByAddress[address] = 0;
        }
        else
        {
            const int MostMissesCounted = 1000;
            _missesByAddress[address] = Math.Min(_missesByAddress[address] + 1, MostMissesCounted);
            _missedAt = now;
        }

        // The beat is kept, and beats that have been missed are not made up for.
        var missedBeats = Math.Floor(Math.Max(0, (now - _dueAt[poll]) / interval));
        _dueAt[poll] += interval * (1 + missedBeats);
    }

    private (int Poll, Instant At) Earliest(Func<int, bool> byMisses)
    {
        var earliest = (Poll: -1, At: Instant.Never);
        for (var poll = 0; poll < polls.Count; poll++)
        {
            if (byMisses(Misses(polls[poll].Request.Address)) && _dueAt[poll] < earliest.At)
                earliest = (poll, _dueAt[poll]);
        }

        return earliest;
    }
}
