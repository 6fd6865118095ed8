using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Wend.Cluster.Messages;

/// <summary>The database's metrics and traces, which cost next to nothing until something listens.</summary>
internal static class Instruments
{
    public const string Name = "Wend";

    private static readonly Meter Meter = new(Name);
    private static readonly InstrumentAdvice<double> Seconds =
        new() { HistogramBucketBoundaries = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60] };

    public static ActivitySource Traces { get; } = new(Name);

    public static Histogram<double> QueryTime { get; } =
        Meter.CreateHistogram("wend.query.duration", "s", "Queries, by their outcome", advice: Seconds);

    public static Counter<long> NodesVisited { get; } =
        Meter.CreateCounter<long>("wend.query.visited", description: "Nodes that queries visited");

    public static Histogram<double> WriteTime { get; } =
        Meter.CreateHistogram("wend.write.duration", "s", "Writes that committed", advice: Seconds);

    public static Histogram<double> ViewStepTime { get; } =
        Meter.CreateHistogram("wend.view.step.duration", "s", "Incremental steps of views", advice: Seconds);

    public static Counter<long> ViewRecomputations { get; } =
        Meter.CreateCounter<long>(
            "wend.view.recomputations", description: "Steps that went over budget, so that the query was run again");

    public static Gauge<long> Version { get; } =
        Meter.CreateGauge<long>("wend.version", description: "The version of the last write through this process");
}
