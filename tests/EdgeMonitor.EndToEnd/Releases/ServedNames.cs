using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeMonitor.EndToEnd.Releases;

/// <summary>What a running service offers, as lines of routes.txt, metrics.txt and topics.txt.</summary>
internal sealed class ServedNames(int port) : IDisposable
{
    private readonly HttpClient _http = new() { BaseAddress = new($"http://127.0.0.1:{port}") };

    public List<string> Routes { get; } = [];

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    /// <summary>Each field under its topic's first level, and an event's also under its kind.</summary>
    public static IEnumerable<string> Topics(IEnumerable<Received> messages)
    {
        foreach (var message in messages.Where(message => message.Payload.Length > 0))
        {
            var levels = message.Topic.Split('/');
            foreach (var path in PathsOf(message.Json))
            {
                yield return $"{levels[2]} {path}";
                if (message.IsEvent)
                    yield return $"{levels[2]}/{levels[3]} {path}";
            }
        }
    }

    public async Task GetAsync(params string[] routes)
    {
        foreach (var route in routes)
        {
            using var answer = await _http.GetAsync(route, Stop);
            await NoteAsync($"GET {route.Split('?')[0]}", answer);
        }
    }

    public async Task CommandAsync(string json)
    {
        using var command = new StringContent(json, Encoding.UTF8, "application/json");
        using var answer = await _http.PostAsync("/api/commands", command, Stop);
        await NoteAsync("POST /api/commands", answer);
    }

    public async Task<IEnumerable<string>> MetricsAsync() =>
        (await _http.GetStringAsync("/metrics", Stop)).Split('\n').Select(NameAndLabels);

    public void Dispose() => _http.Dispose();

    private static string NameAndLabels(string sample)
    {
        var labels = Regex.Matches(sample, "(\\w+)=\"").Select(label => label.Groups[1].Value);
        return string.Join(' ', [sample.Split('{', ' ')[0], .. labels]);
    }

    private static IEnumerable<string> PathsOf(JsonNode? node) =>
        node switch
        {
            JsonObject fields => fields.SelectMany(field =>
                PathsOf(field.Value).Select(path => $"{field.Key}.{path}").Prepend(field.Key)
            ),
            JsonArray items => items.SelectMany(PathsOf),
            _ => [],
        };

    private async Task NoteAsync(string route, HttpResponseMessage answer)
    {
        var body = await answer.Content.ReadAsStringAsync(Stop);
        Assert.True(answer.IsSuccessStatusCode, $"{route}: {answer.StatusCode} {body}");
        Routes.Add(route);
        if (answer.Content.Headers.ContentType?.MediaType == "application/json")
            Routes.AddRange(PathsOf(JsonNode.Parse(body)).Select(path => $"{route} {path}"));
    }
}
