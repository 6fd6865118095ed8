using System.Buffers;
using System.Globalization;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.XPath;

/// <summary>The rows that an <see cref="IDocumentQuery"/> gives for the documents of one version.</summary>
internal sealed class DocumentRows(QuerySpec spec, GraphView view)
{
    private readonly NodeDescriber _describer = new(view) { WritesFragments = spec.Fragments };
    private readonly ILookup<int, int>? _contexts = spec.From.IsEmpty ? null : spec.From
        .SelectMany(name => NodeNames.Find(view, name)).Where(node => !node.IsGraphNode).Distinct()
        .OrderBy(node => node.Index).ToLookup(node => node.Source, node => node.Index);

    public IEnumerable<int> Sources =>
        _contexts?.Select(context => context.Key)
            ?? view.Partitions.SelectMany(partition => partition.DocumentIds);

    /// <summary>Several threads may ask, each with a query of its own.</summary>
    public int CountOf(int source, IDocumentQuery query) => DocumentOf(source) is not { } document
        ? 0
        : (_contexts is null ? query.CountRows(document) : null) ?? Of(source, query).Count();

    /// <summary>
    /// The query is evaluated at once, and several threads may ask. Each row is written when it is called, by one thread at a
    /// time.
    /// </summary>
    public IEnumerable<Action<IBufferWriter<byte>>> Of(int source, IDocumentQuery query)
    {
        if (DocumentOf(source) is not { } document) return [];
        object[] results = [.. (_contexts?[source] ?? [0]).Select(context => query.Evaluate(document, context))];
        if (results is not [List<FoundNode> first, ..])
        {
            return results.Select(value => (Action<IBufferWriter<byte>>)(row => WriteValue(source, value, row)));
        }

        // A scalar and its text are one node to everything but XPath.
        IEnumerable<FoundNode> nodes = first;
        if (results.Length > 1 || document.Content.Model != DocumentModel.Markup)
        {
            nodes = results.Cast<List<FoundNode>>().SelectMany(found => found).OrderBy(node => node.Ordinal)
                .DistinctBy(node => (XPathNodes.NodeAt(node.Ordinal), node.Namespace));
        }
        return nodes.Select(node => (Action<IBufferWriter<byte>>)(row => WriteNode(source, node, row)));
    }

    private StoredDocument? DocumentOf(int source) =>
        view.OwnerOf(source)!.DocumentOf(source) is { Content.IsBare: false } document ? document : null;

    private void WriteNode(int source, FoundNode found, IBufferWriter<byte> row)
    {
        var node = NodeId.InDocument(source, XPathNodes.NodeAt(found.Ordinal));
        row.Write("{"u8);
        if (found.Namespace is var (prefix, uri))
        {
            row.Write("\"node\":"u8);
            row.WriteString($"{_describer.IdOf(node)}/namespace::{prefix}");
            row.Write(",\"value\":"u8);
            row.WriteString(uri);
        }
        else
        {
            _describer.WriteMembers(node, row);
        }
        row.Write("}"u8);
    }

    private void WriteValue(int source, object value, IBufferWriter<byte> row)
    {
        row.Write("{\"source\":"u8);
        row.WriteString(view.NameOfSource(source));
        row.Write(",\"value\":"u8);
        switch (value)
        {
            case bool truth: row.Write(truth ? "true"u8 : "false"u8); break;
            case double number when double.IsFinite(number):
                Encoding.UTF8.GetBytes((number + 0.0).ToString(CultureInfo.InvariantCulture), row);
                break;
            default: row.WriteString(Convert.ToString(value, CultureInfo.InvariantCulture)!); break;
        }
        row.Write("}"u8);
    }
}
