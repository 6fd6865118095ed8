using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Catalog;

namespace Wend.Server.Routes;

internal sealed class HealthRoutes(Database database, IHostApplicationLifetime lifetime)
{
    private static readonly TimeSpan ProbeTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MostStall = TimeSpan.FromMinutes(1);

    /// <summary>It reaches every site, and finds nothing, as no source can have this name.</summary>
    private static readonly Query Probe = new("()") { From = ["\0"], Count = true, IsProbe = true };

    public void Map(WebApplication app, RouteGroupBuilder api)
    {
        app.MapGet("/healthz/live", () => "live\n").WithName("live").WithSummary("The process is running.");
        app.MapGet("/healthz/ready", ReadyAsync).WithName("ready").WithSummary("A query would be answered.");
        api.MapGet("/cluster", database.DescribeAsync).WithName("describeCluster")
            .WithSummary("The members, and where each site is.");
        api.MapPost("/verify", (Delegate)VerifyAsync).WithName("verify").WithSummary("Read every checksum of what is stored.")
            .GivesRows<VerifiedSegment>().CountsAsQuery();
    }

    private Task VerifyAsync(HttpContext context) => RowStream.WriteAsync(context, database.Verify().Pages, MostStall);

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
