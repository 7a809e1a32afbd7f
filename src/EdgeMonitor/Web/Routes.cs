using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Service;
using EdgeMonitor.Storage;
using Microsoft.AspNetCore.Http;

namespace EdgeMonitor.Web;

/// <summary>What each path answers.</summary>
internal sealed class Routes(
    EngineLoop loop,
    Journal journal,
    GatewayClock clock,
    StatusReport status,
    Overview overview,
    Charts charts,
    TripRoutes trips
)
{
    private const int DefaultSensors = 50;
    private const long LastMillisecond = 250_000_000_000_000;
    private static readonly TimeSpan EnginePatience = TimeSpan.FromSeconds(10);

    // A report checks the hash chains of the whole store.
    private static readonly TimeSpan ReportPatience = TimeSpan.FromMinutes(5);

    private static Reply NoSuchPath => Reply.Error(StatusCodes.Status404NotFound, "no such path for this method");

    /// <param name="via">The way in, as it is recorded with an operator's action.</param>
    public async Task<Reply> AnswerAsync(HttpRequest request, string via)
    {
        try
        {
            var isReport = request.Path.Value is "/api/ticket" or "/api/report";
            return await RouteAsync(request, via).WaitAsync(isReport ? ReportPatience : EnginePatience);
        }
        catch (FormatException error)
        {
            return Reply.Error(StatusCodes.Status400BadRequest, error.Message);
        }
        catch (BadHttpRequestException error)
        {
            return Reply.Error(error.StatusCode, error.Message);
        }
        catch (TimeoutException)
        {
            return Reply.Error(StatusCodes.Status503ServiceUnavailable, "the service is busy; try again");
        }
    }

    private static long Number(IQueryCollection query, string key, long otherwise, long most)
    {
        if (query[key] is not [{ } text])
            return otherwise;
        if (long.TryParse(text, out var number) && number >= 0 && number <= most)
            return number;
        throw new FormatException($"'{key}' must be a whole number from 0 to {most}");
    }

    private async Task<Reply> RouteAsync(HttpRequest request, string via)
    {
        var query = request.Query;
        return (request.Method, request.Path.Value) switch
        {
            ("POST", "/api/commands") => await CommandAsync(request, via),
            (not ("GET" or "HEAD"), _) => NoSuchPath,
            (_, "/healthz") => Health(),
            (_, "/metrics") => await MetricsAsync(),
            (_, "/api/status") => Reply.Of(status.Build()),
            (_, "/api/alarms") => Reply.Of(Overview.Describe(journal.Alarms.Select(alarm => alarm.Record), clock.Now)),
            (_, "/api/overview") => Reply.Of(await OverviewAsync(query)),
            (_, "/api/readings") => await ReadingsAsync(query),
            (_, "/api/passages") => await PassagesAsync(query),
            (_, "/api/events") => Reply.Of(charts.Events(Number(query, "after", 0, long.MaxValue))),
            (_, "/api/trips") => await trips.ListAsync(),
            (_, "/api/ticket") => await DownloadAsync(TripDocument.Ticket, query),
            (_, "/api/report") => await DownloadAsync(TripDocument.Report, query),
            (_, "/") => DashboardFiles.Find("index.html") ?? NoSuchPath,
            (_, ['/', .. var file]) => DashboardFiles.Find(file) ?? NoSuchPath,
            _ => NoSuchPath,
        };
    }

    private Reply Health()
    {
        if (journal.IsHung)
            return Reply.Text("the disk is stalled\n", StatusCodes.Status503ServiceUnavailable);
        if (status.IsStalled)
            return Reply.Text("the engine is stalled\n", StatusCodes.Status503ServiceUnavailable);
        return Reply.Text("ok\n");
    }

    private async Task<Reply> MetricsAsync()
    {
        var text = Metrics.Render(await OverviewAsync(Metrics.MaxSensors, nameContains: ""));
        return Reply.Text(text) with { ContentType = Metrics.ContentType };
    }

    private async Task<Reply> ReadingsAsync(IQueryCollection query)
    {
        var from = Number(query, "from_ms", 0, LastMillisecond);
        var step = Number(query, "step_ms", 1, LastMillisecond);
        return Reply.Of(await charts.ReadingsAsync(query["sensor"].OfType<string>(), from, step));
    }

    private async Task<Reply> PassagesAsync(IQueryCollection query) =>
        Reply.Of(await charts.PassagesAsync($"{query["conveyor"]}", query["segment"].OfType<string>()));

    private Task<Reply> DownloadAsync(TripDocument document, IQueryCollection query)
    {
        var before = DateTimeOffset.FromUnixTimeMilliseconds(
            Number(query, "before_ms", LastMillisecond, LastMillisecond)
        );
        return trips.DownloadAsync(document, $"{query["trip"]}", before);
    }

    private Task<JsonObject> OverviewAsync(IQueryCollection query) =>
        OverviewAsync((int)Number(query, "sensors", DefaultSensors, int.MaxValue), $"{query["name"]}");

    private Task<JsonObject> OverviewAsync(int mostSensors, string nameContains) =>
        loop.AskAsync(() => overview.Build(mostSensors, nameContains));

    private async Task<Reply> CommandAsync(HttpRequest request, string via)
    {
        // A form on another site cannot send this type.
        if (!request.HasJsonContentType())
            return Reply.Error(StatusCodes.Status415UnsupportedMediaType, "send the command as application/json");
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        if (TripCommandReader.Read(body.ToArray(), via) is { } trip)
        {
            await loop.ActOnTripAsync(trip);
            return Reply.Of(await loop.AskAsync(() => CompartmentView.Describe(loop.Engine.Temperature.Compartments)));
        }

        var command = CommandReader.Read(body.ToArray(), via);
        var changed = await loop.ActAsync(command);
        if (changed.Count > 0)
            return Reply.Of(Overview.Describe(changed, clock.Now));
        var alarms = await loop.AskAsync(() => loop.Alarms.Records.ToList());
        return Reply.Error(StatusCodes.Status404NotFound, CommandRefusal.Explain(command, alarms));
    }
}
