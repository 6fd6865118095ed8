using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Wend.Cluster;

namespace Wend.Server;

/// <summary>Logs, metrics and traces.</summary>
internal static partial class Telemetry
{
    /// <summary>JSON lines on standard error. The framework's own are kept to warnings, which hold no header.</summary>
    public static ILoggerFactory Logs(LogLevel level) => LoggerFactory.Create(logging => logging
        .SetMinimumLevel(level)
        .AddFilter("Microsoft", level > LogLevel.Warning ? level : LogLevel.Warning)
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
        .AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("O", true))
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace));

    /// <summary>
    /// Metrics are there to be scraped. Traces leave the process only if the standard variable names a collector.
    /// </summary>
    public static void AddTelemetry(this IServiceCollection services)
    {
        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("wend"))
            .WithMetrics(metrics =>
                metrics.AddMeter(Instruments.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime").AddPrometheusExporter(
                    prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));
        if (Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT") is not { Length: > 0 }) return;

        services.AddSingleton<IConfiguration>(new ConfigurationBuilder().AddEnvironmentVariables().Build());
        telemetry.WithTracing(tracing => tracing.AddSource(Instruments.Name, "Microsoft.AspNetCore").AddOtlpExporter());
    }

    [LoggerMessage(LogLevel.Information, "Ready at {Url}, version {Version}")]
    public static partial void Ready(this ILogger log, string url, long version);

    [LoggerMessage(LogLevel.Information, "Stopping")]
    public static partial void Stopping(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "{Source}: {Complaint}")]
    public static partial void ActorComplained(this ILogger log, string source, string complaint);

    [LoggerMessage(LogLevel.Debug, "{Method} {Path} answered {Status} in {Ms} ms")]
    public static partial void Answered(this ILogger log, string method, string? path, int status, double ms);

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed")]
    public static partial void Failed(this ILogger log, Exception error, string method, string? path);
}
