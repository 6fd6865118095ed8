namespace Wend.Client.Http;

/// <summary>When a request that has failed may be sent to another member.</summary>
internal static class Repeats
{
    /// <summary>Whether it may be sent again even if it has been carried out.</summary>
    public static bool IsHarmless(HttpRequestMessage request) => request.RequestUri!.OriginalString.Split('?')[0] switch
    {
        "query" => true,

        // Its body is the caller's stream, which cannot be read twice.
        "restore" => false,
        _ => request.Method == HttpMethod.Get || request.Headers.Contains(Wire.IdempotencyKey),
    };

    /// <summary>Whether a failure came before there was a connection, so that no server has seen the request.</summary>
    public static bool WasNeverSent(Exception error, HttpMessageHandler handler) => error switch
    {
        HttpRequestException failure => failure.HttpRequestError is HttpRequestError.NameResolutionError
            or HttpRequestError.ConnectionError or HttpRequestError.SecureConnectionError or HttpRequestError.ProxyTunnelError,

        // This handler times only the connecting. Another may time the whole request.
        OperationCanceledException { InnerException: TimeoutException } => handler is SocketsHttpHandler,
        _ => false,
    };
}
