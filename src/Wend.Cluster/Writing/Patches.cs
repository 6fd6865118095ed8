using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Patch;
using Wend.Formats;
using Wend.Formats.Rdf;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Edges;

namespace Wend.Cluster.Writing;

/// <summary>Reads the two kinds of patch.</summary>
internal static class Patches
{
    /// <summary>The JSON Patch library recurses, so it gets less depth than the readers.</summary>
    private const int MostDepth = 500;

    /// <summary>Each <c>copy</c> can double a document, so its growth is checked after each one.</summary>
    private const long MostGrowth = 64 << 20;

    private static readonly JsonDocumentOptions Lenient =
        new() { MaxDepth = MostDepth, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
    private static readonly JsonSerializerOptions Written =
        new() { MaxDepth = MostDepth, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>The removals and then the additions that a graph patch asks for.</summary>
    public static List<SourceChange> OfGraph(string name, Format format, string patch)
    {
        const string Shape =
            """a graph's patch is {"add": [[source, label, target]], "remove": [...]}, with text that is not empty""";
        var lists = Parse(patch, () => JsonSerializer.Deserialize<Dictionary<string, string?[]?[]?>>(patch), Shape);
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

    /// <summary>The text of a JSON document after a JSON Patch.</summary>
    public static string OfJson(string document, string patch)
    {
        const string Shape = "a JSON document's patch is a JSON Patch (RFC 6902)";
        var operations = Parse(patch, () => JsonSerializer.Deserialize<JsonPatch>(patch, Written), Shape)?.Operations;
        if (operations is null || operations.Any(operation => operation is null)) throw ProblemException.BadInput(Shape);
        try
        {
            var (node, text) = (JsonNode.Parse(document, documentOptions: Lenient), document);
            for (int start = 0, end; start < operations.Count; start = end)
            {
                end = start + 1;
                while (end < operations.Count && operations[end - 1].Op is not (OperationType.Copy or OperationType.Move)) end++;
                var result = new JsonPatch(operations.Take(start..end)).Apply(node);
                if (result.Error is { } error)
                {
                    throw new ProblemException(
                        ProblemKind.Conflict, $"operation {start + result.Operation + 1} of the patch failed: {error}");
                }
                text = (node = result.Result)?.ToJsonString(Written) ?? "null";
                if (text.Length > document.Length + patch.Length + MostGrowth)
                {
                    throw new ProblemException(ProblemKind.OverLimit, "a patch may copy at most 64 MB");
                }
            }
            return text;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw ProblemException.BadInput($"the patch cannot be applied: {error.Message}");
        }
    }

    private static T Parse<T>(string patch, Func<T> parse, string shape)
    {
        try
        {
            return patch.Length > 0 ? parse() : throw ProblemException.BadInput(shape);
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or ArgumentException or FormatException
                or Json.Pointer.PointerParseException)
        {
            throw ProblemException.BadInput(shape);
        }
    }
}
