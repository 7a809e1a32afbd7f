using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using EdgeMonitor.Core.Signals;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Core.Time;
using EdgeMonitor.Devices.Sources;
using EdgeMonitor.Devices.Wire;
using MQTTnet;

namespace EdgeMonitor.Devices.Mqtt;

/// <summary>Takes messages of a topic, a zero byte and a payload. Every rule whose topic matches is applied.</summary>
internal sealed class MqttDecoder(IReadOnlyList<TopicRule> rules, ISignalSink sink) : IDecoder
{
    public const int MaxMessageBytes = 64 * 1024;

    // When full it starts afresh, which lets one repeat of each sensor through.
    private const int MaxRemembered = 4096;

    private static readonly TimeSpan BurstTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RelayTime = TimeSpan.FromMinutes(1);

    private readonly NamePool _names = new();
    private readonly Dictionary<string, (double Mark, Instant At)> _latest = [];

    public void Feed(ReadOnlySpan<byte> bytes, Instant now)
    {
        if (bytes.IndexOf((byte)0) is not (> 0 and var end))
        {
            sink.Reject("a message names no topic");
            return;
        }

        var topic = Encoding.UTF8.GetString(bytes[..end]);
        var payload = bytes[(end + 1)..];
        foreach (var rule in rules)
        {
            if (
                payload.IsEmpty
                || MqttTopicFilterComparer.Compare(topic, rule.Filter) != MqttTopicFilterCompareResult.IsMatch
                || IsChatter(rule, topic)
            )
            {
                continue;
            }
            if (bytes.Length > MaxMessageBytes)
            {
                sink.Reject($"a message on {PlainText.Excerpt(topic)}: it is over {MaxMessageBytes / 1024} KB");
            }
            else if (Parse(rule, topic, payload, now) is { } problem)
            {
                sink.Reject($"a message on {PlainText.Excerpt(topic)}: {problem}");
            }
        }
    }

    /// <summary>Whether a topic is a bridge's own business, which is passed over unread.</summary>
    private static bool IsChatter(TopicRule rule, string topic) =>
        rule.Preset switch
        {
            Preset.Zigbee2Mqtt => topic.Split('/') is var levels
                && (levels[^1] == "availability" || levels.Skip(1).Any(level => level is "bridge" or "set" or "get")),
            Preset.Ruuvi => topic.EndsWith("/gw_status", StringComparison.Ordinal),
            _ => false,
        };

    private static double? Number(JsonElement message, string path)
    {
        var text = TopicRule.Text(message, path);
        if (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
        )
        {
            return value;
        }
        return null;
    }

    private string? Parse(TopicRule rule, string topic, ReadOnlySpan<byte> payload, Instant now)
    {
        try
        {
            using var document = JsonDocument.Parse(payload.ToArray());
            var message = document.RootElement;
            return rule.Preset switch
            {
                Preset.Rtl433 => FromRtl433(rule, topic, message, now),
                Preset.Zigbee2Mqtt => FromZigbee(rule, topic, message, now),
                Preset.Ruuvi => FromRuuvi(rule, topic, message, now),
                _ => FromPath(rule, topic, message, now),
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return "it is neither JSON nor a number";
        }
    }

    private string? FromPath(TopicRule rule, string topic, JsonElement message, Instant now)
    {
        if (Number(message, rule.ValuePath ?? "") is { } value)
            return Emit(rule, rule.Name(topic, message, topic), Signal.Reading(now, "", value));
        if (rule.ValuePath is null)
            return "it is not a plain number; say where the number is with 'value'";
        return $"it has no number at {rule.ValuePath}";
    }

    // A receiver also hears door bells and tyres, which have no temperature and are no fault.
    private string? FromRtl433(TopicRule rule, string topic, JsonElement message, Instant now)
    {
        if (
            (Number(message, "temperature_C") ?? (Number(message, "temperature_F") - 32) / 1.8) is not { } celsius
            || TopicRule.Text(message, "type") == "TPMS"
        )
        {
            return null;
        }
        string[] nameKeys = ["model", "channel", "id"];
        var usual = string.Join('-', nameKeys.Select(key => TopicRule.Text(message, key)).OfType<string>());
        return Emit(
            rule,
            rule.Name(topic, message, usual),
            Signal.Reading(now, "", Math.Round(celsius, 3), Measure.Celsius),
            (celsius, BurstTime)
        );
    }

    private string? FromZigbee(TopicRule rule, string topic, JsonElement message, Instant now)
    {
        var prefix = rule.Filter.AsSpan().IndexOfAny('+', '#');
        if (prefix < 0)
            prefix = topic.IndexOf('/') + 1;
        var name = rule.Name(topic, message, topic[Math.Min(prefix, topic.Length)..]);

        // A door's magnet makes contact when it is shut, and here a door is on when it is open.
        if (TopicRule.Find(message, "contact") is { ValueKind: JsonValueKind.True or JsonValueKind.False } contact)
            return Emit(rule, name, Signal.Edge(now, "", !contact.GetBoolean()));
        if (Number(message, "temperature") is not { } celsius)
            return null;
        return Emit(rule, name, Signal.Reading(now, "", celsius, Measure.Celsius));
    }

    private string? FromRuuvi(TopicRule rule, string topic, JsonElement message, Instant now)
    {
        Span<byte> bytes = stackalloc byte[255];
        if (
            TopicRule.Text(message, "data") is not { } hex
            || Convert.FromHexString(hex, bytes, out _, out var length) != OperationStatus.Done
        )
        {
            return "it has no advertisement in 'data'; switch on the gateway's raw data";
        }
        if (RuuviAdvertisement.Find(bytes[..length]) is not { } tag)
            return null;
        if (tag.Celsius is not { } celsius)
            return "the tag could not measure";
        var name = rule.Name(topic, message, tag.Mac ?? topic.Split('/')[^1]);
        var reading = Signal.Reading(now, "", celsius, Measure.Celsius);
        if (tag.Sequence is { } sequence)
            return Emit(rule, name, reading, (sequence, RelayTime));
        return Emit(rule, name, reading, null);
    }

    /// <param name="repeat">What marks this transmission, and for how long the same mark is a repeat of it.</param>
    private string? Emit(TopicRule rule, string? name, Signal signal, (double Mark, TimeSpan Within)? repeat = null)
    {
        if (name is not { Length: > 0 and <= NamePool.MaxNameLength })
            return $"it gives no sensor name of 1 to {NamePool.MaxNameLength} characters";
        if (rule.Only.Count > 0 && !rule.Only.Contains(name))
            return null;
        name = _names.Get(name);
        if (repeat is var (mark, within))
        {
            if (_latest.TryGetValue(name, out var latest) && latest.Mark == mark && signal.Time - latest.At < within)
                return null;
            if (_latest.Count == MaxRemembered)
                _latest.Clear();
            _latest[name] = (mark, signal.Time);
        }

        sink.Emit(signal with { Subject = name });
        return null;
    }
}
