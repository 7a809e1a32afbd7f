using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeMonitor.EndToEnd.Releases;

/// <summary>Every name that a program written against a release may use is still there.</summary>
public sealed class ReleasedInterfaceTests
{
    [Fact]
    public void Commands_and_flags() =>
        Assert.All(Release.Promised("commands.txt").Select(line => line.Split(' ')), words =>
        {
            var help = string.Join('\n', Child.Run(Repository.Executable, words[0], "--help"));
            Assert.Contains($"Usage: edgemonitor {words[0]}", help);
            Assert.All(words[1..], flag => Assert.Matches($@"\n  (-\w, )?{flag}\s", help));
        });

    /// <summary>The schema stands for the reader, since <c>ManualTests</c> holds the two together.</summary>
    [Fact]
    public void Configuration_keys()
    {
        var schema = JsonNode.Parse(
            File.ReadAllText(Path.Combine(Repository.Root, "docs/schemas/configuration.json"))
        )!;

        AssertAllPresent("keys.txt", KeysOf(schema, ""));
    }

    [Fact]
    public void The_fields_of_replayed_events_and_their_types()
    {
        string[] files = [.. Directory.GetFiles(Release.Folder, "*.jsonl.gz").Order()];

        var events = Child.Run(
            Repository.Executable,
            ["replay", .. files, "--config", Release.PathOf("site.yaml"), "--format", "jsonl"]
        );

        AssertAllPresent("replayed-fields.txt", events.Select(line => JsonNode.Parse(line)!).SelectMany(FieldsOfEvent));
    }

    /// <summary>This also covers the kinds and fields that no replay gives.</summary>
    [Fact]
    public void Event_kinds_and_fields_are_in_the_manual_and_the_code()
    {
        var manual = TextOf("docs", "*.md");
        var code = TextOf("src", "*.cs");

        Assert.All(Release.Lines("events.txt").SelectMany(line => line.Split(' ')).Distinct(), name =>
        {
            Assert.True(Regex.IsMatch(manual, $"[`.]{name}[`.]"), $"{name} is not in the manual");
            Assert.True(code.Contains($"\"{name}\""), $"{name} is not in the code");
        });
    }

    private static void AssertAllPresent(string list, IEnumerable<string> present) =>
        Assert.Empty(Release.Promised(list).Except(present));

    private static string TextOf(string folder, string pattern) =>
        string.Concat(
            Directory
                .GetFiles(Path.Combine(Repository.Root, folder), pattern, SearchOption.AllDirectories)
                .Select(File.ReadAllText)
        );

    private static IEnumerable<string> FieldsOfEvent(JsonNode happened) =>
        happened["data"]!.AsObject().Select(field => $"{happened["type"]} {field.Key} {TypeOf(field.Value!)}");

    private static string TypeOf(JsonNode value) =>
        value.GetValueKind() switch
        {
            JsonValueKind.String => "text",
            JsonValueKind.Number => "number",
            JsonValueKind.Array => "list",
            _ => "flag",
        };

    private static List<string> KeysOf(JsonNode schema, string prefix)
    {
        List<string> keys = [];
        foreach (var (key, inner) in schema["properties"]?.AsObject() ?? [])
            keys.AddRange([prefix + key, .. KeysOf(inner!, $"{prefix}{key}.")]);
        foreach (var form in schema["anyOf"]?.AsArray() ?? [])
            keys.AddRange(KeysOf(form!, prefix));
        foreach (var word in schema["enum"]?.AsArray() ?? [])
            keys.Add($"{prefix[..^1]}={word}");
        if (schema["items"] is { } item)
            keys.AddRange(KeysOf(item, prefix));
        return keys;
    }
}
