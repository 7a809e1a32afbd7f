using System.Numerics;
using System.Text.Json;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Detection;
using EdgeMonitor.Detection.Baselines;
using EdgeMonitor.Import.Decoding;

namespace EdgeMonitor.Reports.Validation;

/// <summary>
/// Statistics as JSON, in a fixed order. The exact sums are text; the mean and deviation beside them are for people.
/// </summary>
internal static class StatisticsFile
{
    private const int Version = 1;
    private const int FlushBytes = 1 << 16;
    private const int MaxBytes = 1 << 30;

    /// <summary>A pipe or a device has no length to check first, and might never end.</summary>
    private const int MaxPipedBytes = 128 << 20;

    /// <summary>More than a sum of the largest squares needs. Far longer ones take minutes to multiply.</summary>
    private const int MaxDigits = 700;

    public static KeyedStatistics Read(string path)
    {
        try
        {
            using var stream = Open(path);
            using var document = JsonDocument.Parse(stream, new() { MaxDepth = Bounds.Depth });
            var root = document.RootElement;
            if (root.GetProperty("version").GetInt32() is var version and not Version)
                throw new InputException($"{path}: it has version {version}, and this release knows {Version}");
            var layout = new StatisticsLayout(
                [.. root.GetProperty("keys").EnumerateArray().Select(Text)],
                [.. root.GetProperty("fields").EnumerateArray().Select(Text)],
                new(
                    TimeSlots.ParseStarts(Text(root.GetProperty("hours")))
                        ?? throw new FormatException("its hours are no times"),
                    root.GetProperty("weekday").GetBoolean()
                ),
                DetectionOptions.FindZone(Text(root.GetProperty("time_zone")))
                    ?? throw new FormatException("its time zone is unknown here")
            );
            var statistics = new KeyedStatistics(layout);
            if (root.TryGetProperty("window", out var window))
                statistics.Window = Math.Max(1, window.GetInt32());
            foreach (var increment in root.GetProperty("increments").EnumerateObject())
            {
                if (increment.Value.GetPropertyCount() > MomentsByKey.MaxKeys)
                    throw Bounds.Exceeded(path, "an increment", MomentsByKey.MaxKeys, "keys");
                MomentsByKey byKey = [];
                foreach (var key in increment.Value.EnumerateObject())
                {
                    if (key.Value.GetArrayLength() != layout.Fields.Count)
                        throw new FormatException("a key lacks a field");
                    byKey[key.Name] = [.. key.Value.EnumerateArray().Select(Moments)];
                }
                statistics.Add(increment.Name, byKey);
            }

            return statistics;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            var cause = error switch
            {
                KeyNotFoundException => "a part is missing",
                JsonException json => $"it is not JSON at line {json.LineNumber + 1}, or is nested too deeply there",
                _ => error.Message,
            };
            throw new InputException($"{path}: not statistics from 'edgemonitor validate': {cause}");
        }
    }

    public static void Write(KeyedStatistics statistics, Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, new() { Indented = true, Encoder = CloudEvent.Readable.Encoder });
        var layout = statistics.Layout;
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        WriteNames(json, "keys", layout.Keys);
        WriteNames(json, "fields", layout.Fields);
        json.WriteString("hours", layout.Slots.StartsText);
        json.WriteBoolean("weekday", layout.Slots.ByWeekday);
        json.WriteString("time_zone", layout.Zone.Id);
        if (statistics.Window is { } window)
            json.WriteNumber("window", window);
        json.WriteStartObject("increments");
        foreach (var (name, byKey) in statistics.Increments)
        {
            json.WriteStartObject(name);
            foreach (var key in byKey.Keys.Order(StringComparer.Ordinal))
                WriteKey(json, key, byKey[key]);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteEndObject();
        if (json.BytesCommitted + json.BytesPending > MaxBytes)
            throw new InputException("the statistics would be larger than 1 GB; keep fewer increments with --window");
    }

    private static Stream Open(string path)
    {
        if (!File.Exists(path))
            throw new InputException($"{path}: no such file");
        if (new FileInfo(path).Length > MaxBytes)
            throw Bounds.Exceeded(path, "the file", MaxBytes, "bytes");
        var file = File.OpenRead(path);
        if (file is { CanSeek: true, Length: > 0 and <= MaxBytes })
            return file;
        return new MeteredStream(file, bytesRead =>
        {
            if (bytesRead > MaxPipedBytes)
                throw Bounds.Exceeded(path, "the stream", MaxPipedBytes, "bytes");
        });
    }

    private static BigInteger Sum(JsonElement element)
    {
        var digits = Text(element);
        if (digits.Length > MaxDigits)
            throw new FormatException($"a sum has more than {MaxDigits} digits");
        return BigInteger.Parse(digits);
    }

    private static string Text(JsonElement element) =>
        element.GetString() ?? throw new FormatException("a name is null");

    private static ExactMoments Moments(JsonElement field) =>
        new(
            field.GetProperty("count").GetInt64(),
            Sum(field.GetProperty("sum_e9")),
            Sum(field.GetProperty("squares_e18"))
        );

    private static void WriteNames(Utf8JsonWriter json, string property, IEnumerable<string> names)
    {
        json.WriteStartArray(property);
        foreach (var name in names)
            json.WriteStringValue(name);
        json.WriteEndArray();
    }

    private static void WriteKey(Utf8JsonWriter json, string key, ExactMoments[] fields)
    {
        json.WriteStartArray(key);
        foreach (var field in fields)
        {
            json.WriteStartObject();
            json.WriteNumber("count", field.Count);
            if (double.IsFinite(field.Mean + field.Deviation))
            {
                json.WriteNumber("mean", field.Mean);
                json.WriteNumber("deviation", field.Deviation);
            }

            json.WriteString("sum_e9", field.Sum.ToString());
            json.WriteString("squares_e18", field.Squares.ToString());
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (json.BytesPending > FlushBytes)
            json.Flush();
    }
}
