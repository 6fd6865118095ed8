using System.Security.Cryptography;
using System.Text;
using Wend.Client.Http;

namespace Wend.Server.Routes;

/// <summary>The web console's files, which are inside the assembly. They hold no data, so they need no token.</summary>
internal static class ConsoleRoutes
{
    private const string Samples = "samples/";

    private static readonly Dictionary<string, string> Resources =
        typeof(ConsoleRoutes).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'));

    public static void Map(WebApplication app)
    {
        app.MapGet("/", Page).ExcludeFromDescription();
        app.MapGet("/console/sample.json", SampleBatch).ExcludeFromDescription();
        app.MapGet("/console/{**name}", File).ExcludeFromDescription();
    }

    private static Stream Open(string name) => typeof(ConsoleRoutes).Assembly.GetManifestResourceStream(Resources[name])!;

    private static string TextOf(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }

    // The editor makes its own style sheet, which the nonce lets through. No text can become a script or markup.
    private static IResult Page(HttpResponse response)
    {
        var nonce = RandomNumberGenerator.GetHexString(32);
        response.Headers.ContentSecurityPolicy =
            $"default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; connect-src 'self'; "
                + "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'";
        (response.Headers.CacheControl, response.Headers["Referrer-Policy"]) = ("no-store", "no-referrer");
        return Results.Text(TextOf("console/index.html").Replace("NONCE", nonce), "text/html", Encoding.UTF8);
    }

    private static IResult File(HttpResponse response, string? name)
    {
        var type = Path.GetExtension(name) switch
        {
            ".js" => "text/javascript",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            ".txt" => "text/plain",
            _ => null,
        };
        response.Headers.CacheControl = "no-cache";
        return type is not null && Resources.ContainsKey($"console/{name}")
            ? Results.Stream(
                Open($"console/{name}"),
                $"{type}; charset=utf-8",
                entityTag: new($"\"{typeof(ConsoleRoutes).Module.ModuleVersionId}\""))
            : Results.NotFound();
    }

    private static BatchBody SampleBatch() => new()
    {
        Put =
        [
            .. from resource in Resources.Keys
               where resource.StartsWith(Samples, StringComparison.Ordinal)
               let name = resource[Samples.Length..]
               select new PutBody(name, TextOf(resource), Root: name[..(name.IndexOf('/') + 1)], MayBeBare: true),
        ],
    };
}
