using System.Text.Json;
using EdgeMonitor.Core.Settings;

namespace EdgeMonitor.Devices.Mqtt;

internal enum Preset
{
    None,
    Rtl433,
    Zigbee2Mqtt,
    Ruuvi,
}

/// <summary>How the messages of some topics become readings.</summary>
/// <param name="ValuePath">Null takes the whole payload, or what the preset knows.</param>
/// <param name="Sensor">
/// A name with <c>{topic}</c>, <c>{topic[N]}</c> and JSON paths in braces; null takes the topic, or the preset's name.
/// </param>
/// <param name="Only">The names to keep; empty keeps all.</param>
internal sealed record TopicRule(
    string Filter,
    Preset Preset,
    string? ValuePath,
    string? Sensor,
    IReadOnlySet<string> Only
)
{
    /// <summary>
    /// The sensors that it names outright. A preset's messages may turn out to be a contact's, so it names none.
    /// </summary>
    public IEnumerable<string> FixedNames
    {
        get
        {
            if (Preset != Preset.None)
                return [];
            if (Sensor is null || Sensor.Contains('{'))
                return Only;
            return [Sensor];
        }
    }

    public static TopicRule Read(ConfigReader config)
    {
        var preset = config.Choice(
            "preset",
            ("rtl_433", Preset.Rtl433),
            ("zigbee2mqtt", Preset.Zigbee2Mqtt),
            ("ruuvi", Preset.Ruuvi)
        ) ?? Preset.None;
        if (!config.Has("topic") && !config.Has("preset"))
            config.Error(null, "give a 'topic' or a 'preset'");
        if (config.Has("value") && preset != Preset.None)
            config.Error("value", "a preset knows where its value is; leave out one or the other");
        var topic = config.CheckedText(
            "topic",
            "a topic, with + only as a whole level and # only as the last",
            IsFilter
        );
        topic ??= preset switch
        {
            Preset.Rtl433 => "rtl_433/+/events",
            Preset.Zigbee2Mqtt => "zigbee2mqtt/#",
            _ => "ruuvi/#",
        };
        return new(topic, preset, config.Text("value"), config.Text("sensor"), config.Texts("only").ToHashSet());
    }

    /// <summary>Follows a path such as <c>$.probes[0].celsius</c>; null where it leads nowhere.</summary>
    public static JsonElement? Find(JsonElement root, string path)
    {
        foreach (var step in path.TrimStart('$').Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (
                root.ValueKind == JsonValueKind.Array
                && uint.TryParse(step, out var index)
                && index < root.GetArrayLength()
            )
            {
                root = root[(int)index];
            }
            else if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty(step, out root))
            {
                return null;
            }
        }

        if (root.ValueKind == JsonValueKind.Null)
            return null;
        return root;
    }

    public static string? Text(JsonElement root, string path)
    {
        if (Find(root, path) is not { ValueKind: JsonValueKind.String or JsonValueKind.Number } found)
            return null;
        return found.ToString();
    }

    /// <summary>Null if the message lacks a part of the name.</summary>
    public string? Name(string topic, JsonElement message, string usual)
    {
        if (Sensor is null)
            return usual;
        var parts = Sensor.Split('{', '}');
        for (var i = 1; i < parts.Length; i += 2)
        {
            if (Expand(parts[i], topic, message) is not { } part)
            {
                return null;
            }
            parts[i] = part;
        }

        return string.Concat(parts);
    }

    private static string? Expand(string placeholder, string topic, JsonElement message)
    {
        const string LevelPrefix = "topic[";
        if (placeholder == "topic")
            return topic;
        if (
            placeholder.StartsWith(LevelPrefix, StringComparison.Ordinal)
            && int.TryParse(placeholder.AsSpan(LevelPrefix.Length).TrimEnd(']'), out var level)
        )
        {
            return topic.Split('/').ElementAtOrDefault(level);
        }
        return Text(message, placeholder);
    }

    private static bool IsFilter(string text) =>
        text.Length > 0
        && text.Split('/') is var levels
        && levels
            .Index()
            .All(level =>
                level.Item == "+"
                || (level.Item == "#" && level.Index == levels.Length - 1)
                || !level.Item.AsSpan().ContainsAny("+#\0")
            );
}
