using System.Net;
using System.Security.Cryptography;
using System.Text;
using EdgeMonitor.Core.Settings;
using Microsoft.AspNetCore.Http;

namespace EdgeMonitor.Web;

/// <summary>
/// Keeps out requests that lack the token, and those that a page from elsewhere makes a browser send.
/// </summary>
internal sealed class RequestGuard(Secret? token)
{
    private const string Cookie = "edgemonitor";

    /// <summary>The refusal for a request, or null if it may go on.</summary>
    public Reply? Check(HttpContext context)
    {
        var request = context.Request;

        // Another site can point a name of its own at 127.0.0.1, and its pages then count as the same origin.
        if (token is null && !IsLoopbackName(request.Host.Host))
        {
            return Reply.Error(
                StatusCodes.Status403Forbidden,
                "use this gateway as localhost or 127.0.0.1, or set http.token_file"
            );
        }
        if (IsFromElsewhere(request))
            return Reply.Error(StatusCodes.Status403Forbidden, "pages from other sites may not use this gateway");
        if (token is null || Matches(request.Cookies[Cookie]))
            return null;
        const string Scheme = "Bearer ";
        if (
            request.Headers.Authorization is [{ } header]
            && header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && Matches(header[Scheme.Length..])
        )
        {
            return null;
        }
        if (request.Path == "/" && Matches(request.Query["token"]))
        {
            // The token moves to a cookie, so that it does not stay in the address bar.
            context.Response.Cookies.Append(
                Cookie,
                token.Value,
                new()
                {
                    HttpOnly = true,
                    SameSite = SameSiteMode.Lax,
                    MaxAge = TimeSpan.FromDays(30),
                }
            );
            context.Response.Headers.Location = "./";
            return Reply.Text("", StatusCodes.Status303SeeOther);
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Reply.Error(
            StatusCodes.Status401Unauthorized,
            "this gateway needs its token: open /?token=TOKEN, or send 'Authorization: Bearer TOKEN'"
        );
    }

    private static bool IsLoopbackName(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static bool IsFromElsewhere(HttpRequest request)
    {
        if (request.Headers.Origin is [{ } origin, ..])
        {
            return origin.Split("://") is not [_, var host]
                || !host.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        }
        var isFollowedLink =
            HttpMethods.IsGet(request.Method) && request.Path == "/" && request.Headers["Sec-Fetch-Dest"] == "document";
        return request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"] && !isFollowedLink;
    }

    private bool Matches(string? offered) =>
        offered is not null
        && CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(offered),
            Encoding.UTF8.GetBytes(token!.Value)
        );
}
