using Microsoft.AspNetCore.Http.Features;
using Wend.Formats.Text;

namespace Wend.Server;

/// <summary>Lets two other forms of a request reach the usual route: <c>HEAD</c>, and a name in <c>?name=</c>.</summary>
internal static class Rerouting
{
    public const string NameParameter = "name";

    private static readonly object IsHead = new();
    private static readonly object GivenName = new();

    /// <summary>Null if the name is in the path.</summary>
    public static string? NameInQuery(this HttpContext context) => context.Items[GivenName] as string;

    public static Task BeforeRoutingAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (HttpMethods.IsHead(request.Method)) (request.Method, context.Items[IsHead]) = (HttpMethods.Get, true);
        if (request.Query[NameParameter] is [.., { } name] && PathWithAName(request.Path) is { } path)
        {
            (request.Path, context.Items[GivenName]) = (path, name);
        }
        return next(context);
    }

    /// <summary>Kestrel drops the body of a <c>HEAD</c>. But that of the API may be long or endless, so it is not made.</summary>
    public static async Task AfterRoutingAsync(HttpContext context, RequestDelegate next)
    {
        var isHead = context.Items.ContainsKey(IsHead);
        if (isHead) context.Request.Method = HttpMethods.Head;
        if (!isHead || !context.Request.Path.StartsWithSegments("/v1"))
        {
            await next(context);
            return;
        }

        var realBody = context.Features.GetRequiredFeature<IHttpResponseBodyFeature>();
        context.Features.Set<IHttpResponseBodyFeature>(new StreamResponseBodyFeature(new NoBody()));
        try
        {
            await next(context);
        }
        catch (BodyBegunException)
        {
            // The status and the headers are settled.
        }
        finally
        {
            context.Features.Set(realBody);
        }
    }

    private static string? PathWithAName(PathString path) => path.Value?.TrimEnd('/') switch
    {
        "/v1/sources" => "/v1/sources/-",
        "/v1/views" => "/v1/views/-",
        "/v1/changes" => "/v1/views/-/changes",
        _ => null,
    };

    private sealed class BodyBegunException : Exception;

    private sealed class NoBody : WriteOnlyStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new BodyBegunException();
    }
}
