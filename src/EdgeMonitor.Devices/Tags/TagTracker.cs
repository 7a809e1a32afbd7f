using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;

namespace EdgeMonitor.Devices.Tags;

/// <summary>What a reader remembers of one tag.</summary>
internal sealed class Tag(byte[] epc)
{
    private static readonly Instant LongAgo = new(long.MinValue / 2);

    /// <summary>
    /// When it was last heard at each location, on a clock that stands while the reader does not listen.
    /// </summary>
    private readonly List<(string Location, Instant At)> _visits = [];

    public byte[] Epc => epc;

    public string Name { get; } = Convert.ToHexString(epc);

    public Instant HeardAt { get; set; }

    public int Antenna { get; set; }

    public Instant AskedAt { get; set; } = LongAgo;

    public Instant RefusedAt { get; set; } = LongAgo;

    public (double Celsius, Instant At) Reported { get; set; } = (0, LongAgo);

    public MagnusCalibration? Calibration { get; set; }

    /// <summary>A measurement that waits for the calibration.</summary>
    public (int Code, Instant At)? Uncalibrated { get; set; }

    /// <summary>Records a read, and returns the time of the one before it at that location, if any.</summary>
    public Instant? Visit(string location, Instant at)
    {
        for (var index = 0; index < _visits.Count; index++)
        {
            var previous = _visits[index];
            if (previous.Location != location)
                continue;
            _visits[index] = (location, at);
            return previous.At;
        }

        _visits.Add((location, at));
        return null;
    }
}

/// <summary>
/// Collapses a reader's repeated reads into sightings, and turns the words of sensor tags into readings.
/// </summary>
internal sealed class TagTracker(TagOptions options, ISignalSink sink)
{
    /// <summary>Beyond this the tag heard longest ago is forgotten, so that its next read is a new sighting.</summary>
    public const int MaxTags = 8192;

    private const int MaxEpcBytes = NamePool.MaxNameLength / 2;
    private const int MaxAskedInOnePause = 32;

    // Codes flicker from read to read, and a tag can be read hundreds of times a second.
    private const double FlickerKelvin = 1;
    private static readonly TimeSpan FlickerTime = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, LinkedListNode<Tag>> _byName = [];
    private readonly LinkedList<Tag> _latestFirst = [];
    private TimeSpan _deafFor;
    private Instant? _deafSince;

    /// <summary>The reader has stopped its search, so a tag's silence is no absence.</summary>
    public void Pause(Instant now) => _deafSince ??= now;

    public void Resume(Instant now)
    {
        _deafFor += now - (_deafSince ?? now);
        _deafSince = null;
    }

    /// <summary>Null, after a rejection, for an EPC that cannot be a name.</summary>
    public Tag? Seen(ReadOnlySpan<byte> epc, int antenna, int? rssiDbm, Instant now)
    {
        if (Find(epc) is not { } tag)
            return null;
        tag.HeardAt = now;
        tag.Antenna = antenna;
        var location = options.Antennas.GetValueOrDefault(antenna, options.Location);
        var listening = (_deafSince ?? now) - _deafFor;
        if (tag.Visit(location, listening) is { } previous && listening - previous < options.RepeatGap)
            return tag;

        sink.Emit(Signal.Sighting(now, tag.Name, location));
        if (rssiDbm is null)
            sink.Remark($"{tag.Name} on antenna {antenna}");
        else
            sink.Remark($"{tag.Name} on antenna {antenna} at {rssiDbm} dBm");
        return tag;
    }

    public Tag? Find(ReadOnlySpan<byte> epc)
    {
        if (epc.Length is 0 or > MaxEpcBytes)
        {
            sink.Reject($"a tag has an EPC of {epc.Length} bytes");
            return null;
        }

        Span<char> name = stackalloc char[epc.Length * 2];
        Convert.TryToHexString(epc, name, out _);
        if (_byName.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var node))
        {
            _latestFirst.Remove(node);
        }
        else
        {
            node = new(new(epc.ToArray()));
            _byName[node.Value.Name] = node;
        }

        _latestFirst.AddFirst(node);
        if (_byName.Count > MaxTags)
        {
            _byName.Remove(_latestFirst.Last!.Value.Name);
            _latestFirst.RemoveLast();
        }

        return node.Value;
    }

    /// <summary>The tags in view that have not been asked for an interval, which now count as asked.</summary>
    public List<Tag> TakeDue(Instant now, Func<Tag, bool>? isWanted = null)
    {
        List<Tag> due =
        [
            .. _latestFirst
                .TakeWhile(tag => now - tag.HeardAt < options.Interval)
                .Where(tag => now - tag.AskedAt >= options.Interval && isWanted?.Invoke(tag) != false)
                .OrderBy(tag => tag.AskedAt)
                .Take(MaxAskedInOnePause),
        ];
        due.ForEach(tag => tag.AskedAt = now);
        return due;
    }

    /// <summary>
    /// Takes words read from a tag's memory; those that mean nothing for the configured chip are passed over.
    /// </summary>
    public void Read(Tag tag, TagWords where, ReadOnlySpan<byte> words, Instant now)
    {
        if (words.Length != where.Count * 2)
            return;
        if (options.Chip == SensorChip.MagnusS3 && where == Magnus.Codes)
            TakeCodes(tag, words, now);
        else if (options.Chip == SensorChip.MagnusS3 && where == Magnus.Calibration)
            TakeCalibration(tag, words, now);
        else if (options.Chip == SensorChip.Em4325 && where == Em4325.SensorData)
            TakeStoredSample(tag, words.U16(0), now);
    }

    /// <summary>Takes an EM4325's sensor word that is known to be fresh.</summary>
    public void Sampled(Tag tag, int word, Instant now)
    {
        if (Em4325.Celsius(word) is { } celsius)
            Report(tag, celsius, now);
        else
            Refuse(tag, "its measurement failed", now);
    }

    private void TakeStoredSample(Tag tag, int word, Instant now)
    {
        if ((word & Em4325.MonitoringOn) == 0)
            Refuse(tag, "its monitoring is off, so its stored temperature may be old", now);
        else
            Sampled(tag, word, now);
    }

    private void TakeCodes(Tag tag, ReadOnlySpan<byte> codes, Instant now)
    {
        var rssi = Magnus.ChipRssi(codes);
        if (rssi < options.MinChipRssi || rssi > options.MaxChipRssi)
        {
            var amount = rssi < options.MinChipRssi ? "little" : "much";
            Refuse(
                tag,
                $"its on-chip RSSI is {rssi}, outside {options.MinChipRssi} to {options.MaxChipRssi}; "
                    + $"it gets too {amount} power to measure well",
                now
            );
        }
        else if (Magnus.TemperatureCode(codes) is not { } code)
        {
            Refuse(tag, "it gave no temperature code", now);
        }
        else if (tag.Calibration is { } calibration)
        {
            Report(tag, calibration.Celsius(code), now);
        }
        else
        {
            tag.Uncalibrated = (code, now);
        }
    }

    private void TakeCalibration(Tag tag, ReadOnlySpan<byte> words, Instant now)
    {
        tag.Calibration ??= MagnusCalibration.Parse(words);
        if (tag.Calibration is not { } calibration)
        {
            Refuse(tag, "its calibration fails its check; is it a Magnus-S3?", now);
            return;
        }

        if (tag.Uncalibrated is var (code, at) && now - at < options.Interval)
            Report(tag, calibration.Celsius(code), at);
        tag.Uncalibrated = null;
    }

    private void Report(Tag tag, double exactCelsius, Instant at)
    {
        var celsius = Math.Round(exactCelsius, 2);
        if (IsRepeat(tag, celsius, at))
            return;
        tag.Reported = (celsius, at);
        sink.Emit(Signal.Reading(at, tag.Name, celsius, Measure.Celsius) with { Roaming = true });
    }

    private bool IsRepeat(Tag tag, double celsius, Instant at)
    {
        var change = Math.Abs(celsius - tag.Reported.Celsius);
        var age = at - tag.Reported.At;

        // A tag that is asked once an interval may answer a little sooner than the last time.
        if (change == 0)
            return age < options.Interval * 0.9;
        return change < FlickerKelvin && age < FlickerTime;
    }

    private void Refuse(Tag tag, string reason, Instant now)
    {
        if (now - tag.RefusedAt < options.Interval)
            return;
        tag.RefusedAt = now;
        sink.Reject($"tag {tag.Name}: {reason}");
    }
}
