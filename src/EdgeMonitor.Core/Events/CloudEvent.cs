using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using EdgeMonitor.Core.Signals;

namespace EdgeMonitor.Core.Events;

/// <summary>What lets a reader order a gateway's events when its clock cannot be trusted.</summary>
internal readonly record struct Provenance(long Sequence, string BootId, bool IsClockSynced);

/// <summary>Writes and reads an event as CloudEvents 1.0 structured JSON.</summary>
internal static class CloudEvent
{
    public const string ContentType = "application/cloudevents+json";

    /// <summary>
    /// Leaves °C readable. Control characters are still escaped; the JSON is not meant for pasting into HTML.
    /// </summary>
    public static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Timestamp(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";

    public static byte[] ToJson(MonitorEvent happened, string id, string gateway, Provenance? provenance = null)
    {
        var subject = EventSubject.Escape(happened.Subject);
        var bytes = new ArrayBufferWriter<byte>(512);
        using (var json = new Utf8JsonWriter(bytes, Readable))
        {
            json.WriteStartObject();
            json.WriteString("specversion", "1.0");
            json.WriteString("id", id);
            json.WriteString("source", $"edgemonitor/{Uri.EscapeDataString(gateway)}");
            json.WriteString("type", happened.Type);
            json.WriteString("subject", subject);
            json.WriteString("time", Timestamp(happened.Time));
            if (provenance is { } origin)
            {
                // CloudEvents defines the sequence as text that sorts.
                json.WriteString("sequence", $"{origin.Sequence:D12}");
                json.WriteString("bootid", origin.BootId);
                json.WriteBoolean("clocksynced", origin.IsClockSynced);
            }

            json.WriteStartObject("data");
            json.WriteString("severity", happened.SeverityWord);
            json.WriteString("message", happened.Message);
            if (subject != happened.Subject)
                json.WriteString(EventSubject.RawField, happened.Subject);
            foreach (var (name, value) in happened.Facts)
                WriteFact(json, name, value);
            if (happened.Position is { } position)
            {
                json.WriteNumber("latitude", Math.Round(position.Latitude, Position.Decimals));
                json.WriteNumber("longitude", Math.Round(position.Longitude, Position.Decimals));
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }

    /// <summary>
    /// Reads back what <see cref="ToJson"/> wrote, with dates among the facts left as text; null if it is damaged.
    /// </summary>
    public static MonitorEvent? FromJson(byte[] payload)
    {
        try
        {
            using var document = JsonDocument.Parse(payload);
            var root = document.RootElement;
            var data = document.RootElement.GetProperty("data");
            Facts facts = [];
            foreach (var fact in data.EnumerateObject().Where(IsFact))
                ReadFact(facts, fact.Name, fact.Value);
            if (!data.TryGetProperty(EventSubject.RawField, out var subject))
                subject = root.GetProperty("subject");
            var type = root.GetProperty("type").ToString().Split('.');
            return new(
                type[1],
                Enum.Parse<Phase>(type[2], ignoreCase: true),
                subject.ToString(),
                root.GetProperty("time").GetDateTimeOffset(),
                Enum.Parse<Severity>(data.GetProperty("severity").ToString(), ignoreCase: true),
                data.GetProperty("message").ToString(),
                facts
            )
            {
                Position = ReadPosition(data),
            };
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or ArgumentException
                        or FormatException
                        or IndexOutOfRangeException
            )
        {
            return null;
        }
    }

    private static bool IsFact(JsonProperty field) =>
        field.Name is not ("severity" or "message" or "latitude" or "longitude" or EventSubject.RawField);

    private static Position? ReadPosition(JsonElement data)
    {
        if (!data.TryGetProperty("latitude", out var latitude))
            return null;
        return new(latitude.GetDouble(), data.GetProperty("longitude").GetDouble());
    }

    private static void ReadFact(Facts facts, string name, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Number)
            facts.Add(name, value.GetDouble());
        else if (value.ValueKind is JsonValueKind.True or JsonValueKind.False)
            facts.Add(name, value.GetBoolean());
        else if (value.ValueKind == JsonValueKind.Array)
            facts.Add(name, value.EnumerateArray().Select(item => item.ToString()));
        else
            facts.Add(name, value.ToString());
    }

    private static void WriteFact(Utf8JsonWriter json, string name, object value)
    {
        switch (value)
        {
            case double number:
                json.WriteNumber(name, Math.Round(number, Math.Abs(number) < 1 ? 6 : 3));
                break;
            case bool flag:
                json.WriteBoolean(name, flag);
                break;
            case DateTimeOffset time:
                json.WriteString(name, Timestamp(time));
                break;
            case string[] texts:
                json.WriteStartArray(name);
                Array.ForEach(texts, json.WriteStringValue);
                json.WriteEndArray();
                break;
            default:
                json.WriteString(name, (string)value);
                break;
        }
    }
}
