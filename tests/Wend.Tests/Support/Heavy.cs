using System.Net.Sockets;
using System.Text;
using Wend.Client;

namespace Wend.Tests.Support;

/// <summary>Data, queries and clients that ask much of a server.</summary>
internal static class Heavy
{
    /// <summary>On <see cref="Numbers"/>, it takes the cube of their count in steps, and next to no memory.</summary>
    public static Query Endless { get; } = new("select A from n A, n B, n C where A + B + C < 0");

    /// <summary>On <see cref="Records"/>.</summary>
    public static Query Sorted { get; } = new("select K, T from record R, R.key K, R.text T order by T");

    public static string Numbers(int count) => $$"""{"n": [{{string.Join(',', Enumerable.Range(0, count))}}]}""";

    /// <summary>About 100 bytes each.</summary>
    public static string Records(int count, int seed = 1)
    {
        var random = new Random(seed);
        var records = Enumerable.Range(0, count).Select(key => $$"""{"key": {{key}}, "text": "{{random.GetHexString(72)}}"}""");
        return $$"""{"record": [{{string.Join(',', records)}}]}""";
    }

    /// <summary>Asks for a view's changes, and returns once they have begun to come. It reads none of them.</summary>
    public static async Task<TcpClient> StallAsync(Uri server, string view)
    {
        var client = new TcpClient { ReceiveBufferSize = 4096 };
        await client.ConnectAsync(server.Host, server.Port);
        await client.GetStream().WriteAsync(
            Encoding.ASCII.GetBytes($"GET /v1/views/{view}/changes HTTP/1.1\r\nHost: localhost\r\n\r\n"));

        // More than the headers.
        while (client.Available < 1000) await Task.Delay(10);
        return client;
    }

    /// <summary>The number of rows, or the kind of refusal.</summary>
    public static async Task<string> OutcomeAsync(IWendDatabase database, Query query, CancellationToken cancellation = default)
    {
        try
        {
            return $"{(await database.Query(query).CompleteAsync(cancellation)).Count} rows";
        }
        catch (WendException error)
        {
            return $"{error.Error}";
        }
    }
}
