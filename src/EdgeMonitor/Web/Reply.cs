using System.Text;
using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using Microsoft.AspNetCore.Http;

namespace EdgeMonitor.Web;

internal sealed record Reply(int Status, string ContentType, byte[] Body)
{
    /// <summary>Makes it a download. It must need no quoting.</summary>
    public string? FileName { get; init; }

    public static Reply Text(string text, int status = StatusCodes.Status200OK) =>
        new(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text));

    public static Reply Of(JsonNode json, int status = StatusCodes.Status200OK) =>
        new(status, "application/json; charset=utf-8", Json.ToBytes(json));

    public static Reply Error(int status, string message) => Of(new JsonObject { ["error"] = message }, status);

    public async Task SendAsync(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = ContentType;
        response.ContentLength = Body.Length;
        if (FileName is not null)
            response.Headers.ContentDisposition = $"attachment; filename={FileName}";
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        response.Headers["Referrer-Policy"] = "same-origin";
        await response.Body.WriteAsync(Body);
    }
}
