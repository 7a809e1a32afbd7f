using System.Text.Json;
using EdgeMonitor.Core.Settings;
using EdgeMonitor.Core.Text;

namespace EdgeMonitor.Core.Events;

/// <summary>Reads an operator's command from the JSON that MQTT and HTTP share.</summary>
internal static class CommandReader
{
    public const int MaxBytes = 4096;

    /// <summary>Throws <see cref="FormatException"/> with what is wrong.</summary>
    public static AlarmCommand Read(ReadOnlyMemory<byte> json, string via)
    {
        if (json.Length > MaxBytes)
            throw new FormatException($"a command may be {MaxBytes} bytes at most");
        try
        {
            using var document = JsonDocument.Parse(json);
            return Read(document.RootElement, via);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException(
                """expected a JSON object with text values, such as {"action":"acknowledge","subject":"t1","by":"Sam"}"""
            );
        }
    }

    private static AlarmCommand Read(JsonElement command, string via)
    {
        var action = Text("action") switch
        {
            "acknowledge" or "ack" => AlarmAction.Acknowledge,
            "shelve" => AlarmAction.Shelve,
            "unshelve" => AlarmAction.Unshelve,
            _ => throw new FormatException(
                "'action' must be acknowledge, shelve or unshelve, or start_trip or stop_trip"
            ),
        };
        var span = Quantities.Duration(Text("for") ?? "");
        if (action == AlarmAction.Shelve && !(span > TimeSpan.Zero && span <= AlarmCommand.LongestShelving))
        {
            throw new FormatException(
                $"'for' must be a duration such as 2h, of {Words.Duration(AlarmCommand.LongestShelving)} at most"
            );
        }
        return new(
            action,
            Text("subject") ?? throw new FormatException("'subject' is missing"),
            Text("kind"),
            Text("by") ?? "someone unnamed",
            via,
            span,
            Text("note")
        );

        string? Text(string key)
        {
            if (command.TryGetProperty(key, out var value) && value.GetString() is { Length: > 0 } text)
                return text;
            return null;
        }
    }
}
