using System.Runtime.InteropServices;
using EdgeMonitor.Detection.State;

namespace EdgeMonitor.Detection.Learning;

/// <summary>
/// The samples that a group learns from, with their local times. Learning starts at once when it is full.
/// </summary>
internal sealed class History(int width) : IPersistent
{
    // The most is two weeks at one a minute.
    public const int MinSamples = 50;
    public const int MaxSamples = 20_160;

    private readonly List<long> _localTicks = [];
    private readonly List<double> _values = [];

    public int Width => width;

    public int Count => _localTicks.Count;

    /// <summary>The time that the samples cover. A step of the clock or an outage counts for little.</summary>
    public TimeSpan Covered { get; private set; }

    public ReadOnlySpan<double> this[int sample] => CollectionsMarshal.AsSpan(_values).Slice(sample * width, width);

    public DateTime TimeOf(int sample) => new(_localTicks[sample]);

    public double[] Column(int signal) => [.. Enumerable.Range(0, Count).Select(sample => this[sample][signal])];

    public void Add(DateTime local, ReadOnlySpan<double> values)
    {
        if (Count > 0)
        {
            // A gap covers no more than an hour, or three of the step before it.
            var longestStep = TimeSpan.TicksPerHour;
            if (_localTicks is [.., var earlier, var latest])
                longestStep = Math.Max(longestStep, 3 * Math.Abs(latest - earlier));
            var step = local.Ticks - _localTicks[^1];
            Covered += TimeSpan.FromTicks(Math.Clamp(step, 0, longestStep));
        }

        _localTicks.Add(local.Ticks);
        _values.AddRange(values);
    }

    public bool Fills(LearningSpan span) =>
        Count >= (span.Samples ?? MaxSamples)
        || (span.Samples is null && Count >= MinSamples && Covered >= span.Duration);

    public void Persist(StateArchive state)
    {
        CollectionsMarshal.SetCount(_localTicks, state.Count(1, Count, MaxSamples));
        CollectionsMarshal.SetCount(_values, Count * width);
        state.Require(1, 2);
        state.Values(1, CollectionsMarshal.AsSpan(_localTicks));
        state.Values(2, CollectionsMarshal.AsSpan(_values));
        Covered = TimeSpan.FromTicks(state.Value(3, Covered.Ticks));
    }
}
