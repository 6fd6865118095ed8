using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Wend.Cluster;
using Wend.Cluster.Messages;
using Wend.Graph;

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

    /// <summary>Metrics are there to be scraped. They and traces are sent only if a variable names a collector.</summary>
    public static void AddTelemetry(this IServiceCollection services, Database database)
    {
        services.AddHostedService(_ => new StateGauges(database));
        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(Variable("OTEL_SERVICE_NAME") ?? "wend"))
            .WithMetrics(metrics => metrics
                .AddMeter(Instruments.Name, StateGauges.MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));
        var (toMetrics, toTraces) = (ExportOf("METRICS"), ExportOf("TRACES"));
        if (toMetrics is null && toTraces is null) return;

        services.AddSingleton<IConfiguration>(new ConfigurationBuilder().AddEnvironmentVariables().Build());
        if (toMetrics is not null) telemetry.WithMetrics(metrics => metrics.AddOtlpExporter("metrics", toMetrics));
        if (toTraces is null) return;
        telemetry.WithTracing(
            tracing => tracing.AddSource(Instruments.Name, "Microsoft.AspNetCore").AddOtlpExporter("traces", toTraces));
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } set ? set : null;

    /// <summary>Null if a signal is not sent. The exporter reads only the variables that are common to all signals.</summary>
    private static Action<OtlpExporterOptions>? ExportOf(string signal)
    {
        if (Variable($"OTEL_{signal}_EXPORTER") == "none") return null;
        if (Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT") is not { } own)
        {
            return Variable("OTEL_EXPORTER_OTLP_ENDPOINT") is null ? null : _ => { };
        }
        return Uri.TryCreate(own, UriKind.Absolute, out var url)
            ? exporter => exporter.Endpoint = url
            : throw ProblemException.BadInput($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT must be a URL");
    }

    [LoggerMessage(LogLevel.Information, "Ready at {Url}, version {Version}")]
    public static partial void Ready(this ILogger log, string url, long version);

    [LoggerMessage(LogLevel.Information, "Stopping")]
    public static partial void Stopping(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "{Source}: {Complaint}")]
    public static partial void ActorComplained(this ILogger log, string source, string complaint);

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed")]
    public static partial void Failed(this ILogger log, Exception error, string method, string? path);
}
