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

    /// <summary>Kestrel drops the body of a <c>HEAD</c>. The route may never end, so it is stopped after its headers.</summary>
    public static async Task AfterRoutingAsync(HttpContext context, RequestDelegate next)
    {
        if (!context.Items.ContainsKey(IsHead))
        {
            await next(context);
            return;
        }
        var stop = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        (context.Request.Method, context.RequestAborted) = (HttpMethods.Head, stop.Token);
        context.Response.RegisterForDispose(stop);
        context.Response.OnStarting(stop.CancelAsync);
        await next(context);
    }

    private static string? PathWithAName(PathString path) => path.Value?.TrimEnd('/') switch
    {
        "/v1/sources" => "/v1/sources/-",
        "/v1/views" => "/v1/views/-",
        "/v1/changes" => "/v1/views/-/changes",
        _ => null,
    };
}
