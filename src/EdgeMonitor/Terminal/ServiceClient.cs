using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using EdgeMonitor.Core.Events;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Web;

namespace EdgeMonitor.Terminal;

/// <summary>Talks to the running service over the socket in its data folder.</summary>
internal sealed class ServiceClient(string dataFolder) : IDisposable
{
    private readonly HttpClient _http = new(
        new SocketsHttpHandler { UseProxy = false, ConnectCallback = (_, stop) => ConnectAsync(dataFolder, stop) }
    )
    {
        BaseAddress = new("http://localhost"),
        Timeout = TimeSpan.FromSeconds(15),
    };

    /// <summary>
    /// Throws <see cref="IOException"/> if the service is out of reach, and <see cref="InputException"/> if it refuses.
    /// </summary>
    public async Task<JsonNode> AskAsync(string path, JsonNode? command = null)
    {
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, path);
            if (command is not null)
            {
                request.Method = HttpMethod.Post;
                request.Content = new StringContent(Json.ToText(command), Encoding.UTF8, "application/json");
            }

            using var response = await _http.SendAsync(request);
            var answer = JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
            if (response.IsSuccessStatusCode)
                return answer;
            if (response.StatusCode < HttpStatusCode.InternalServerError)
                throw new InputException($"{answer["error"]}");
            throw new IOException($"{answer["error"]}");
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            throw error.GetBaseException() switch
            {
                SocketException { SocketErrorCode: SocketError.AccessDenied } => new IOException(
                    $"no permission to reach the service in {dataFolder}; use sudo, or join the service's group"
                ),
                SocketException => new NoServiceException(dataFolder),
                _ => new IOException($"the service on {dataFolder} does not answer"),
            };
        }
    }

    public void Dispose() => _http.Dispose();

    private static async ValueTask<Stream> ConnectAsync(string dataFolder, CancellationToken stop)
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            await socket.ConnectAsync(new UnixDomainSocketEndPoint(WebServer.ControlSocket(dataFolder)), stop);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
