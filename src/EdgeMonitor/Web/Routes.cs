using System.Text.Json.Nodes;
using EdgeMonitor.Detection.Handling;
using EdgeMonitor.Records.Events;
using EdgeMonitor.Service;
using Microsoft.AspNetCore.Http;

namespace EdgeMonitor.Web;

/// <summary>What each path answers.</summary>
internal sealed class Routes(Gateway gateway)
{
    private static readonly TimeSpan EnginePatience = TimeSpan.FromSeconds(10);

    /// <param name="via">The way in, as it is recorded with an operator's action.</param>
    public async Task<Reply> AnswerAsync(HttpRequest request, string via)
    {
        try
        {
            return (request.Method is "HEAD" ? "GET" : request.Method, request.Path.Value) switch
            {
                ("GET", "/healthz") => gateway.Loop.SinceProgress < StatusReport.StalledAfter ? Reply.Text("ok\n") : Reply.Text("the engine is stalled\n", StatusCodes.Status503ServiceUnavailable),
                ("GET", "/api/status") => Reply.Of(StatusReport.Build(gateway)),
                ("GET", "/api/alarms") => Reply.Of(Describe(gateway.Journal.Alarms.Select(alarm => alarm.Record))),
                ("POST", "/api/commands") => await CommandAsync(request, via).WaitAsync(EnginePatience),
                _ => Reply.Error(StatusCodes.Status404NotFound, "no such path for this method"),
            };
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

    private async Task<Reply> CommandAsync(HttpRequest request, string via)
    {
        // A form on another site cannot send this type.
        if (!request.HasJsonContentType())
            return Reply.Error(StatusCodes.Status415UnsupportedMediaType, "send the command as application/json");
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        var command = CommandReader.Read(body.ToArray(), via);
        var changed = await gateway.ActAsync(command);
        return changed.Count > 0 ? Reply.Of(Describe(changed)) : Reply.Error(StatusCodes.Status404NotFound, $"'{command.Subject}' has no {(command.Kind is null ? "" : command.Kind + " ")}alarm to {command.ActionWord}");
    }

    /// <summary>What needs a person most comes first.</summary>
    private JsonArray Describe(IEnumerable<AlarmRecord> alarms) => Json.Array(
        alarms.OrderBy(alarm => (!alarm.IsActive, alarm.State)).ThenByDescending(alarm => (alarm.Severity, alarm.RaisedAt)),
        alarm => new JsonObject
        {
            ["kind"] = alarm.Kind,
            ["subject"] = alarm.Subject,
            ["severity"] = Detection.Events.MonitorEvent.WordFor(alarm.Severity),
            ["state"] = alarm.StateWord,
            ["active"] = alarm.IsActive,
            ["raised"] = CloudEvent.Timestamp(alarm.RaisedAt),
            ["shelved_for_s"] = alarm.ShelvedUntil is { } until ? (long)Math.Ceiling(until.SecondsSince(gateway.Clock.Now)) : null,
            ["message"] = alarm.Summary,
        });
}
