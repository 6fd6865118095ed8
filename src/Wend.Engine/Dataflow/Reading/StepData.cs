using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Views;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>The data that a worker's operators read in one step. A query's only step is from nothing.</summary>
internal sealed class StepData
{
    private readonly Symbols _symbols;

    public StepData(DataChange change, Workspace workspace)
    {
        _symbols = workspace.Symbols;
        Change = change;
        Facts = After = new NodeFacts(change.After, workspace);
        Before = change[Moment.Before] is { } before ? new NodeFacts(before, workspace) : null;

        var sources = change.Documents.Concat(change.Links.Select(link => link.Target));
        var places = sources.Select(source => NodeId.InDocument(source, 0)).Concat(change.Edges.Select(edge => edge.Node));
        ChangedPlaces = [.. places.Select(place => place.Bits)];
    }

    public DataChange Change { get; }

    /// <summary>Null in a fill.</summary>
    public NodeFacts? Before { get; }

    public NodeFacts After { get; }

    /// <summary>What lookups read. That is <see cref="After"/>, except while a scan reads a changed place as it was.</summary>
    public NodeFacts Facts { get; set; }

    /// <summary>The documents and graph nodes that the step may have changed.</summary>
    public HashSet<long> ChangedPlaces { get; }

    /// <summary>The names of those.</summary>
    public HashSet<long> ChangedNames => field ??=
        [.. ChangedPlaces.Select(place => _symbols.Of(NodeKind.String, Change.After.NameOfPlace(new NodeId(place))))];
}

/// <summary>Holds the data of the step under way. Between steps it has none, so that a view keeps no version alive.</summary>
internal sealed class CurrentStep
{
    public StepData Data { get; set; } = null!;
}
