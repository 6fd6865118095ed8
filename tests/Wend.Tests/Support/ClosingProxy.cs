using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Wend.Tests.Support;

/// <summary>A proxy for GET that states no length, and ends each body by closing the connection, as HTTP/1.0 does.</summary>
internal sealed class ClosingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public ClosingProxy(TestServer server)
    {
        _listener.Start();
        _ = ServeAsync(server.Http);
    }

    public string Url => $"http://{_listener.LocalEndpoint}";

    /// <summary>What becomes of each body on its way.</summary>
    public Func<byte[], byte[]> Damage { get; set; } = body => body;

    public void Dispose() => _listener.Dispose();

    private async Task ServeAsync(HttpClient upstream)
    {
        while (true)
        {
            using var client = await _listener.AcceptTcpClientAsync();
            var connection = client.GetStream();
            using var request = new StreamReader(connection);
            var path = (await request.ReadLineAsync())!.Split(' ')[1];
            while (await request.ReadLineAsync() is { Length: > 0 })
            {
            }

            using var response = await upstream.GetAsync(path);
            var headers = response.Headers.Where(header => header.Key != "Transfer-Encoding")
                .Select(header => $"{header.Key}: {header.Value.First()}\r\n");
            var head = Encoding.ASCII.GetBytes($"HTTP/1.0 {(int)response.StatusCode} OK\r\n{string.Concat(headers)}\r\n");
            await connection.WriteAsync((byte[])[.. head, .. Damage(await response.Content.ReadAsByteArrayAsync())]);
        }
    }
}
