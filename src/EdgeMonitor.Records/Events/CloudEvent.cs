using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using EdgeMonitor.Detection.Events;

namespace EdgeMonitor.Records.Events;

/// <summary>Writes an event as CloudEvents 1.0 structured JSON.</summary>
internal static class CloudEvent
{
    public const string ContentType = "application/cloudevents+json";

    /// <summary>Leaves °C readable. Control characters are still escaped; the JSON is not meant for pasting into HTML.</summary>
    public static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Timestamp(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";

    public static byte[] ToJson(MonitorEvent happened, string id, string gateway)
    {
        var bytes = new ArrayBufferWriter<byte>(512);
        using (var json = new Utf8JsonWriter(bytes, Readable))
        {
            json.WriteStartObject();
            json.WriteString("specversion", "1.0");
            json.WriteString("id", id);
            json.WriteString("source", $"edgemonitor/{Uri.EscapeDataString(gateway)}");
            json.WriteString("type", happened.Type);
            json.WriteString("subject", happened.Subject);
            json.WriteString("time", Timestamp(happened.Time));
            json.WriteStartObject("data");
            json.WriteString("severity", happened.SeverityWord);
            json.WriteString("message", happened.Message);
            foreach (var (name, value) in happened.Facts)
                WriteFact(json, name, value);
            json.WriteEndObject();
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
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
