using System.Text.Json.Nodes;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Service;
using EdgeMonitor.Storage;

namespace EdgeMonitor.Web;

/// <summary>The recent past, thinned to what a screen can show.</summary>
internal sealed class Charts(LiveOptions options, GatewayClock clock, EngineLoop loop)
{
    private const int MaxSensors = 24;
    private const int MaxSteps = 2000;
    private const int MaxEvents = 500;

    /// <summary>
    /// For each sensor, the lowest and highest reading of each step since a time, as pairs of Unix milliseconds and °C.
    /// </summary>
    public async Task<JsonObject> ReadingsAsync(
        IEnumerable<string> sensors,
        long fromMilliseconds,
        long stepMilliseconds
    )
    {
        var from = DateTimeOffset.FromUnixTimeMilliseconds(fromMilliseconds);
        var (unwritten, since) = await loop.AskAsync(() =>
            (CopyUnwritten(), loop.Engine.Sink.Calendar.ToInstant(from))
        );
        var step = Math.Max(Math.Max(1, stepMilliseconds), (long)(clock.Now - since).TotalMilliseconds / MaxSteps);
        var steps = sensors
            .Distinct()
            .Take(MaxSensors)
            .ToDictionary(sensor => sensor, _ => new SortedDictionary<long, (StoredReading Low, StoredReading High)>());
        var isRead = FromStore(history => Add(history.RecentReadings(since, unwritten)), false);
        if (!isRead && unwritten is not null)
            Add(ReadingPacker.Unpack(unwritten.Packed));
        JsonObject series = [];
        foreach (var (sensor, extremes) in steps)
            series[sensor] = Json.Array(extremes.Values.SelectMany(InOrderOfTime), ToPoint);
        return series;

        static JsonArray ToPoint(StoredReading reading) => new(reading.UnixMilliseconds, Json.Number(reading.Value));

        static IEnumerable<StoredReading> InOrderOfTime((StoredReading Low, StoredReading High) pair)
        {
            if (pair.Low.UnixMilliseconds == pair.High.UnixMilliseconds)
                return [pair.Low];
            if (pair.Low.UnixMilliseconds < pair.High.UnixMilliseconds)
                return [pair.Low, pair.High];
            return [pair.High, pair.Low];
        }

        bool Add(IEnumerable<StoredReading> readings)
        {
            foreach (var reading in readings)
            {
                var index = (reading.UnixMilliseconds - fromMilliseconds) / step;
                if (
                    reading.UnixMilliseconds < fromMilliseconds
                    || index > 2 * MaxSteps
                    || !steps.TryGetValue(reading.Sensor, out var kept)
                )
                {
                    continue;
                }
                var (low, high) = kept.GetValueOrDefault(index, (reading, reading));
                if (reading.Value < low.Value)
                    low = reading;
                if (reading.Value > high.Value)
                    high = reading;
                kept[index] = (low, high);
            }

            return true;
        }
    }

    /// <summary>The latest events after a sequence number, oldest first, at their true times.</summary>
    public JsonArray Events(long after) =>
        FromStore(
            history =>
            {
                var latest = history.Events(after, isNewestFirst: true).Take(MaxEvents).Reverse();
                return Json.Array(latest, stored =>
                    Redate(JsonNode.Parse(stored.Payload), history.Clock.CorrectionOf(stored))
                );
            },
            []
        );

    /// <summary>A conveyor's latest passages on the given segments, in the form that the spectrum draws.</summary>
    public Task<JsonArray> PassagesAsync(string conveyor, IEnumerable<string> segments) =>
        loop.AskAsync(() =>
        {
            var calendar = loop.Engine.Sink.Calendar;
            var line = loop.Engine.Conveyors.Lines.FirstOrDefault(line => line.Name == conveyor)
                ?? throw new FormatException("there is no such conveyor");
            return Json.Array(
                segments.Take(MaxSensors).SelectMany(name => line.Segments.Where(segment => segment.Name == name)),
                segment =>
                {
                    var passages = line.Recent.Of(segment);
                    return new JsonObject
                    {
                        ["name"] = segment.Name,
                        ["from"] = segment.From,
                        ["to"] = segment.To,
                        ["starts"] = Json.Array(passages, passage =>
                            calendar.ToUtc(passage.Start).ToUnixTimeMilliseconds()
                        ),
                        ["durations"] = Json.Array(passages, passage => (long)(passage.Seconds * 1000)),
                        ["classes"] = Json.Array(passages, passage => (int)passage.Class),
                    };
                }
            );
        });

    /// <summary>Moves the two times by which the dashboard places an event, and says by how much.</summary>
    private static JsonNode? Redate(JsonNode? happened, TimeSpan correction)
    {
        if (correction == TimeSpan.Zero || happened?["data"] is not JsonObject data)
            return happened;
        Shift(happened, "time");
        Shift(data, "since");
        data["clock_correction_s"] = Json.Number(correction.TotalSeconds);
        return happened;

        void Shift(JsonNode holder, string name)
        {
            if (!DateTimeOffset.TryParse(holder[name]?.ToString(), out var stamped))
                return;
            var time = stamped.ToUnixTimeMilliseconds() + (long)Math.Round(correction.TotalMilliseconds);
            holder[name] = CloudEvent.Timestamp(TimeRange.ToDate(time));
        }
    }

    /// <summary>For the engine's thread, which goes on to overwrite the packer's bytes.</summary>
    private ReadingBlock? CopyUnwritten()
    {
        if (loop.HistoryWriter.Recent.ToBlock(clock.Now) is not { } block)
            return null;
        return block with { Packed = block.Packed.ToArray() };
    }

    /// <summary>A store that cannot be read has its own alarm, and the rest of the page should still work.</summary>
    private T FromStore<T>(Func<History, T> read, T otherwise)
    {
        try
        {
            return History.Read(options.Current.DataFolder, read);
        }
        catch (Exception error)
            when (error is IOException or Core.Text.InputException or System.Text.Json.JsonException)
        {
            return otherwise;
        }
    }
}
