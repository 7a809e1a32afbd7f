using System.Net.Sockets;
using EdgeMonitor.Configuration;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Logging;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace EdgeMonitor.Web;

/// <summary>
/// Serves the routes on <c>http.listen</c>, and to the command line on a socket in the data folder, where file
/// permissions decide who may use them. Kestrel is used bare, which saves the memory of routing and lets a reload
/// restart it.
/// </summary>
internal sealed class WebServer(Routes routes, HttpOptions options, ILogger logger)
    : IHttpApplication<HttpContext>,
        IAsyncDisposable
{
    private const int MaxConnections = 64;
    private const int MaxHeaderBytes = 16 << 10;
    private static readonly TimeSpan StopPatience = TimeSpan.FromMilliseconds(500);

    private readonly RequestGuard _guard = new(options.Token);
    private readonly List<KestrelServer> _servers = [];

    public static string ControlSocket(string dataFolder) => Path.Combine(dataFolder, "control.sock");

    public static async Task<WebServer> StartAsync(Routes routes, GatewayOptions options, ILogger logger)
    {
        var web = new WebServer(routes, options.Http, logger);
        if (
            options.Http.Listen is { } address
            && await web.TryListenAsync(kestrel => kestrel.Listen(address)) is { } problem
        )
        {
            throw new IOException($"http.listen: cannot listen on {address}: {problem}");
        }
        var socket = ControlSocket(options.DataFolder);
        if (await web.TryListenAsync(kestrel => ListenOnSocket(kestrel, socket)) is { } reason)
        {
            logger.NoControlSocket(socket, reason);
        }
        else if (OperatingSystem.IsLinux())
        {
            File.SetUnixFileMode(
                socket,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite
            );
        }
        return web;
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public async Task ProcessRequestAsync(HttpContext context)
    {
        // Only the command line's Unix socket has no address, and its file's permissions guard it.
        var reply = context.Connection.RemoteIpAddress switch
        {
            null => await routes.AnswerAsync(context.Request, "command line"),
            var from => _guard.Check(context) ?? await routes.AnswerAsync(context.Request, $"http from {from}"),
        };
        await reply.SendAsync(context.Response);
    }

    public void DisposeContext(HttpContext context, Exception? exception)
    {
        if (exception is not (null or IOException or OperationCanceledException))
            logger.RequestFailed(context.Request.Path, $"{exception}");
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(StopPatience);
        await Task.WhenAll(_servers.Select(server => server.StopAsync(patience.Token)));
        _servers.ForEach(server => server.Dispose());
    }

    private static void ListenOnSocket(KestrelServerOptions kestrel, string socket)
    {
        // One left by a power cut; the folder's lock shows that no service is using it.
        File.Delete(socket);
        kestrel.ListenUnixSocket(socket);
    }

    private async Task<string?> TryListenAsync(Action<KestrelServerOptions> listen)
    {
        KestrelServerOptions kestrel = new() { AddServerHeader = false };
        kestrel.Limits.MaxRequestBodySize = CommandReader.MaxBytes;
        kestrel.Limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        kestrel.Limits.MaxConcurrentConnections = MaxConnections;
        kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(10);
        var server = new KestrelServer(
            Options.Create(kestrel),
            new SocketTransportFactory(
                Options.Create(new SocketTransportOptions { IOQueueCount = 1 }),
                NullLoggerFactory.Instance
            ),
            NullLoggerFactory.Instance
        );
        try
        {
            listen(kestrel);
            await server.StartAsync(this, CancellationToken.None);
            _servers.Add(server);
            return null;
        }
        catch (Exception error)
            when (error is IOException or SocketException or UnauthorizedAccessException or ArgumentException)
        {
            server.Dispose();
            if (error is ArgumentException)
                return "its path is too long";
            return error.GetBaseException().Message;
        }
    }
}
