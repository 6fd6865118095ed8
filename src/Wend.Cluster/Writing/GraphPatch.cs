using System.Text.Json;
using Wend.Formats;
using Wend.Formats.Rdf;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Edges;

namespace Wend.Cluster.Writing;

/// <summary>Reads a graph's patch.</summary>
internal static class GraphPatch
{
    private const string Shape =
        """a graph's patch is {"add": [[source, label, target]], "remove": [...]}, with text that is not empty""";

    /// <summary>Of two lists with one name, the first would otherwise be lost.</summary>
    private static readonly JsonSerializerOptions EachListOnce = new() { AllowDuplicateProperties = false };

    /// <summary>The removals and then the additions that it asks for.</summary>
    public static List<SourceChange> Read(string name, Format format, string patch)
    {
        var lists = ListsIn(patch);
        if (lists is null || lists.Keys.Any(key => key is not ("add" or "remove"))) throw ProblemException.BadInput(Shape);
        return [new(name, EdgesOf("remove"), Kind: ChangeKind.RemoveEdges), new(name, EdgesOf("add"), Kind: ChangeKind.AddEdges)];

        EdgeList EdgesOf(string key)
        {
            var edges = new EdgeListBuilder();
            foreach (var edge in lists.GetValueOrDefault(key) ?? [])
            {
                var names = edge is { Length: 3 } ? Array.ConvertAll(edge, NameOf) : [];
                if (names is not [{ Length: > 0 } source, { Length: > 0 } label, { Length: > 0 } target])
                {
                    throw ProblemException.BadInput(Shape);
                }
                edges.AddNode(source);
                edges.AddNode(target);
                edges.EndEdge(edges.Labels.Intern(Label.Predicate(label)));
            }
            return edges.Build();
        }

        string? NameOf(string? term) =>
            term is null ? null : format == Format.Edges ? term.Trim() : NTriplesSource.NameOfTerm(term, name);
    }

    private static Dictionary<string, string?[]?[]?>? ListsIn(string patch)
    {
        try
        {
            return JsonSerializer.Deserialize<Dictionary<string, string?[]?[]?>>(patch, EachListOnce);
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw ProblemException.BadInput(Shape);
        }
    }
}
