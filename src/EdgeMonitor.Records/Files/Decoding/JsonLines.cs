using System.Text;
using System.Text.Json;

namespace EdgeMonitor.Records.Files.Decoding;

/// <summary>Lays out one JSON object a line as a table. Its columns are the keys that the first lines use; nested keys join with a dot.</summary>
internal static class JsonLines
{
    private const int MaxLineLength = 1 << 16, MaxColumns = 256;

    public static IEnumerable<string> Lines(TableText text)
    {
        List<string> keys = [.. text.Head.Split('\n').SelectMany(line => Fields(line)?.Keys.AsEnumerable() ?? []).Distinct().Take(MaxColumns)];
        yield return TableText.Line(keys);
        using var reader = new JoinedReader([text.Head], text.Rest);
        foreach (var line in Split(reader))
        {
            // A line that is not JSON goes on as one cell, which the table then reports as unusable.
            yield return Fields(line) is { } fields ? TableText.Line(keys.Select(key => fields.GetValueOrDefault(key, ""))) : TableText.Line([line.Trim()]);
        }
    }

    private static IEnumerable<string> Split(TextReader reader)
    {
        var (line, block) = (new StringBuilder(), new char[4096]);
        while (reader.Read(block, 0, block.Length) is var count and > 0)
        {
            for (var index = 0; index < count; index++)
            {
                if (block[index] == '\n')
                {
                    yield return line.ToString();
                    line.Clear();
                }
                else if (line.Length < MaxLineLength)
                {
                    line.Append(block[index]);
                }
            }
        }

        yield return line.ToString();
    }

    private static Dictionary<string, string>? Fields(string line)
    {
        if (!line.AsSpan().TrimStart().StartsWith("{"))
            return null;
        try
        {
            using var document = JsonDocument.Parse(line);
            Dictionary<string, string> fields = [];
            Flatten(document.RootElement, "", fields);
            return fields;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private static void Flatten(JsonElement parent, string prefix, Dictionary<string, string> fields)
    {
        foreach (var field in parent.EnumerateObject())
        {
            if (field.Value.ValueKind == JsonValueKind.Object)
                Flatten(field.Value, $"{prefix}{field.Name}.", fields);
            else
                fields[prefix + field.Name] = field.Value.ToString();
        }
    }
}
