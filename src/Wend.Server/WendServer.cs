using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster;
using Wend.Graph;
using Wend.Server.Routes;

namespace Wend.Server;

/// <summary>The HTTP API over a database.</summary>
internal sealed class WendServer : IAsyncDisposable
{
    /// <summary>The rate-limiting policy of the routes that run a read to its end.</summary>
    public const string Reads = "reads";

    /// <summary>How long requests under way get to finish when the server stops.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15);

    /// <summary>Those that a page of another origin may read.</summary>
    private static readonly string[] OwnHeaders = ["ETag", "Retry-After", Wire.Source, Wire.Length, Wire.FailureMark];

    private readonly WebApplication _app;

    private WendServer(WebApplication app) => _app = app;

    public string Url => _app.Urls.Single();

    /// <summary>Starts to listen, which it may do while the database is still recovering.</summary>
    public static async Task<WendServer> StartAsync(
        Database database, ServerSettings settings, ILoggerFactory logs, CancellationToken cancellation)
    {
        var builder = Configure(settings, logs);
        builder.Services.AddTelemetry(database);
        var app = builder.Build();
        var (log, access) = (logs.CreateLogger("Wend.Server"), new Access(settings));
        app.Use(new RequestLog(log, settings).RecordAsync);
        app.Use(new Failures(log).HandleAsync);
        if (settings.AllowedOrigins.Count > 0)
        {
            app.UseCors(cors =>
                cors.SetIsOriginAllowed(access.Allows).AllowAnyMethod().AllowAnyHeader().WithExposedHeaders(OwnHeaders));
        }
        app.Use(Rerouting.BeforeRoutingAsync);
        app.UseRouting();
        app.Use(Rerouting.AfterRoutingAsync);
        app.Use(access.CheckAsync);
        app.Use(Preconditions.RefuseUnhonouredAsync);
        app.UseRateLimiter();

        var api = app.MapGroup("/v1");
        new QueryRoutes(database, settings).Map(api);
        new CsvRoute(settings, database.Limits).Map(api);
        new SourceRoutes(database, settings).Map(api);
        new BatchRoutes(database, settings).Map(api);
        new HistoryRoutes(database, settings).Map(api);
        new ViewRoutes(database, settings, app.Lifetime.ApplicationStopping).Map(api);
        new HealthRoutes(database, app.Lifetime).Map(app, api);
        ConsoleRoutes.Map(app);
        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi();
        return await ListenAsync(app, settings, cancellation);
    }

    /// <summary>Starts a server that has no database, and gives every request to one handler.</summary>
    public static Task<WendServer> StartBareAsync(
        RequestDelegate answer, ServerSettings settings, ILoggerFactory logs, CancellationToken cancellation)
    {
        var app = Configure(settings, logs).Build();
        app.Run(answer);
        return ListenAsync(app, settings, cancellation);
    }

    private static async Task<WendServer> ListenAsync(WebApplication app, ServerSettings settings, CancellationToken cancellation)
    {
        try
        {
            await app.StartAsync(cancellation);
            return new WendServer(app);
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            await app.DisposeAsync();
            throw ProblemException.Unavailable($"cannot listen on {settings.Listen}: {error.GetBaseException().Message}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
    }

    // The empty builder reads no settings file and no variable, so that nothing but Wend's options decides where it listens.
    private static WebApplicationBuilder Configure(ServerSettings settings, ILoggerFactory logs)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ApplicationName = "Wend.Server" });
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(settings.Listen, listen =>
            {
                if (settings.Certificates is [var own, ..] all)
                {
                    listen.UseHttps(
                        new HttpsConnectionAdapterOptions { ServerCertificate = own, ServerCertificateChain = [.. all.Skip(1)] });
                }
            });
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = settings.MaxBodyBytes;
            kestrel.Limits.MaxRequestLineSize = 64 * 1024;
        });
        builder.Services
            .AddSingleton(logs)
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = Grace)
            .AddHostedService<IdleTrimmer>()
            .AddRouting()
            .AddCors()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => Wire.Configure(json.SerializerOptions))
            .AddOpenApi(OpenApiDescription.Configure)
            .AddRateLimiter(limiter =>
            {
                limiter.AddConcurrencyLimiter(Reads, reads => reads.PermitLimit = settings.MaxQueries);
                limiter.OnRejected = (_, _) => throw new WendException(
                    WendError.Busy, $"{settings.MaxQueries} queries are running already; --max-queries raises that");
            });
        return builder;
    }

    /// <summary>Leaves signals to the command that owns the server, which stops it before the database.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
