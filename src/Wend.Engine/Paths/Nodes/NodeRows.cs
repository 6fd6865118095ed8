using System.Buffers;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Nodes;

/// <summary>Puts rows about nodes in answer order: documents by name, and then graph nodes.</summary>
internal static class NodeRows
{
    public static AnswerRows Of(NodeSet answer, GraphView view, NodeDescriber describer)
    {
        Action<IBufferWriter<byte>> RowOf(NodeId node) => row =>
        {
            row.Write("{"u8);
            describer.WriteMembers(node, row);
            row.Write("}"u8);
        };
        var inDocuments = ByName(answer.Sources, view, source => answer.NodesOf(source).Select(RowOf));
        var inGraph = answer.GraphNodes.Select(id => (AnswerRows.AfterAllNames, RowOf(NodeId.OfGraph(id))));
        return new AnswerRows(inDocuments.Concat(inGraph));
    }

    public static IEnumerable<(byte[] Key, T Row)> ByName<T>(
        IEnumerable<int> sources, GraphView view, Func<int, IEnumerable<T>> rowsOf) => InOrderOfNames(sources, view)
        .SelectMany(document => rowsOf(document.Source), (document, row) => (document.Name, row));

    /// <summary>An unlisted document may have the name of a listed one, and then has a greater id.</summary>
    public static IEnumerable<(byte[] Name, int Source)> InOrderOfNames(IEnumerable<int> sources, GraphView view) => sources
        .Select(source => (Name: view.NameOfSource(source).ToArray(), Source: source))
        .OrderBy(document => document.Name, Utf8Text.Order)
        .ThenBy(document => document.Source);
}
