using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Server.Routes;

internal sealed class HealthRoutes(Database database, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan ProbeTime = TimeSpan.FromSeconds(2);

    /// <summary>It reaches every site, and finds nothing, as no source can have this name.</summary>
    private static readonly Query Probe = new("()") { From = ["\0"], Count = true, IsProbe = true };

    public void Map(WebApplication app, RouteGroupBuilder api)
    {
        app.MapGet("/healthz/live", () => "live\n").WithName("live").WithSummary("The process is running.");
        app.MapGet("/healthz/ready", ReadyAsync).WithName("ready").WithSummary("A query would be answered.");
        api.MapGet("/cluster", database.DescribeAsync).WithName("describeCluster")
            .WithSummary("The members, and where each site is.");
    }

    private async Task<string> ReadyAsync(CancellationToken cancellation)
    {
        using var probe = CancellationTokenSource.CreateLinkedTokenSource(cancellation, lifetime.ApplicationStopping);
        probe.CancelAfter(ProbeTime);
        try
        {
            await database.Query(Probe).CompleteAsync(probe.Token);
            return "ready\n";
        }
        catch (OperationCanceledException)
        {
            throw new WendException(WendError.Unavailable, "not ready");
        }
    }
}
