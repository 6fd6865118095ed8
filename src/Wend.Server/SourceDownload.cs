using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Wend.Client;
using Wend.Client.Http;
using Wend.Formats;

namespace Wend.Server;

/// <summary>A source as a response. Its length goes first, since nothing in the content shows where it should end.</summary>
internal static class SourceDownload
{
    public static async Task WriteAsync(HttpContext context, Func<Func<SourceInfo, Stream>, Task> copy, TimeSpan mostStall)
    {
        var response = context.Response;
        await using var body = context.BodyWithin(mostStall);

        // A graph is written anew, so its length is known only once it is all here. A large one goes to a temporary file.
        await using var graph = new FileBufferingWriteStream();
        var isGraph = false;
        Stream Destination(SourceInfo source)
        {
            var tag = new EntityTagHeaderValue($"\"{source.Version}\"");
            response.Headers.ETag = tag.ToString();
            if (Preconditions.IsNotModified(context.Request, tag)) throw new NotModifiedException();

            Describe(response, source);
            isGraph = FormatNames.Parse(source.Format).IsGraph();
            if (isGraph) return graph;
            StateLength(response, source.Bytes);
            return body;
        }

        try
        {
            await copy(Destination);
        }
        catch (NotModifiedException)
        {
            response.StatusCode = StatusCodes.Status304NotModified;
        }
        if (!isGraph) return;
        StateLength(response, graph.Length);
        await graph.DrainBufferAsync(body, context.RequestAborted);
    }

    // Stored pages are anybody's, so a browser must neither render one nor run it as this origin.
    private static void Describe(HttpResponse response, SourceInfo source)
    {
        response.ContentType = "application/octet-stream";
        response.Headers.ContentSecurityPolicy = "sandbox; default-src 'none'";
        response.Headers[Wire.Source] = Uri.EscapeDataString(JsonSerializer.Serialize(source, Wire.Json));
    }

    private static void StateLength(HttpResponse response, long length)
    {
        response.ContentLength = length;
        response.Headers[Wire.Length] = length.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Stops the read before any content is fetched.</summary>
    private sealed class NotModifiedException : Exception;
}
