using System.Buffers;
using System.Collections.Immutable;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Nodes;

/// <summary>
/// Copies a subtree as JSON. An element is its text if that is all it has. Otherwise it is an object with <c>@name</c> for each
/// attribute, and then <c>#text</c>, or its children by name, or <c>#content</c> if only a list can keep their order.
/// </summary>
internal sealed class SubtreeJson(Document document, Func<int, string> idOf, IBufferWriter<byte> output)
{
    /// <summary>Writing and reading a copy recurse, unlike the rest of Wend.</summary>
    private const int MostLevels = 300;

    private int _depth;

    /// <summary>The namespace of each prefix, outside any element.</summary>
    public static ImmutableDictionary<string, string> NoNamespaces { get; } =
        ImmutableDictionary<string, string>.Empty.Add("", "");

    /// <summary>The members that an element needs in order to declare its own prefixes and those of its attributes.</summary>
    public static List<(string Label, string Namespace)> DeclarationsOf(
        Document document, int node, ref ImmutableDictionary<string, string> spaces)
    {
        List<(string, string)> declarations = [];
        for (var own = node; own < document.Ends[node]; own = own == node ? node + 1 : document.Ends[own])
        {
            var label = document.LabelOf(own);
            var prefix = PrefixOf(label);
            if (own != node && (label.Kind != LabelKind.Attribute || prefix == "")) continue;
            if (prefix == "xml" || spaces.GetValueOrDefault(prefix) == label.Namespace) continue;
            spaces = spaces.SetItem(prefix, label.Namespace);
            declarations.Add((prefix == "" ? "@xmlns" : $"@xmlns:{prefix}", label.Namespace));
        }
        return declarations;
    }

    /// <summary>Line breaks between the children of an element that has no text are only layout.</summary>
    public static bool IsShownText(Document document, int child, bool isInContainer) =>
        document.KindOf(child) == NodeKind.Text && !(isInContainer && document.OwnText(child).Contains((byte)'\n'));

    public void Write(int node) => Write(node, NoNamespaces);

    private static string PrefixOf(Label label) => label.Written.Length == label.Local.Length
        ? ""
        : label.Written[(label.Kind == LabelKind.Attribute ? 1 : 0)..label.Written.IndexOf(':')];

    private void Write(int node, ImmutableDictionary<string, string> spaces)
    {
        Budget.Checkpoint();
        if (++_depth > MostLevels)
        {
            throw new ProblemException(ProblemKind.OverLimit, $"a copy can be at most {MostLevels} levels deep");
        }
        switch (document.KindOf(node))
        {
            case NodeKind.Element or NodeKind.Document: WriteElement(node, spaces); break;
            case NodeKind.Object: output.WriteObject(MembersOf(node, spaces)); break;
            case NodeKind.Array: output.WriteList(ChildrenOf(node), item => Write(item, spaces)); break;
            case NodeKind.Reference when IsScalar(document.References[node]): Write(document.References[node], spaces); break;
            case NodeKind.Reference: output.WriteString(idOf(document.References[node])); break;
            case var kind: output.WriteScalar(kind, document.OwnText(node)); break;
        }
        _depth--;
    }

    private List<int> ChildrenOf(int node)
    {
        List<int> children = [];
        for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child]) children.Add(child);
        return children;
    }

    private IEnumerable<(string Label, Action Write)> MembersOf(int owner, ImmutableDictionary<string, string> spaces)
    {
        var children = ChildrenOf(owner);
        var members = ByName(children, spaces);
        if (document.Notes.EmptyArraysOf(owner).ToArray() is not [_, ..] emptyArrays) return members;

        // The sort is stable, so an empty array stays before the member whose first node follows it.
        (string, Action) MemberFor(EmptyArray array) => (array.Key, () => output.Write("[]"u8));
        return emptyArrays.Select(array => (Node: array.Next, Member: MemberFor(array)))
            .Concat(children.DistinctBy(NameOf).Zip(members, (node, member) => (Node: node, Member: member)))
            .OrderBy(each => each.Node)
            .Select(each => each.Member);
    }

    private void WriteElement(int node, ImmutableDictionary<string, string> spaces)
    {
        var children = ChildrenOf(node);
        var attributes = children.FindAll(child => document.KindOf(child) == NodeKind.Attribute);
        var members = DeclarationsOf(document, node, ref spaces)
            .ConvertAll<(string Label, Action Write)>(declared => (declared.Label, () => output.WriteString(declared.Namespace)));
        members.AddRange(ByName(attributes, spaces));

        var isContainer = document.IsMereContainer(node);
        var content =
            children.FindAll(child => document.KindOf(child) == NodeKind.Element || IsShownText(document, child, isContainer));
        if (content.TrueForAll(IsText))
        {
            var text = document.TextInside(node, new ArrayBufferWriter<byte>()).ToArray();
            if (members.Count == 0)
            {
                output.WriteString(text);
                return;
            }
            if (text.Length > 0) members.Add(("#text", () => output.WriteString(text)));
        }
        else if (content.Exists(IsText) || !content.GroupBy(NameOf).SelectMany(same => same).SequenceEqual(content))
        {
            members.Add(("#content", () => output.WriteList(content, child => WriteInOrder(child, spaces))));
        }
        else
        {
            members.AddRange(ByName(content, spaces));
        }
        output.WriteObject(members);
    }

    // A shared object may hold itself, so only its id is written.
    private bool IsScalar(int node) =>
        document.KindOf(node) is NodeKind.String or NodeKind.Number or NodeKind.Boolean or NodeKind.Null;

    private bool IsText(int node) => document.KindOf(node) == NodeKind.Text;

    private string NameOf(int node) => document.LabelOf(node).Written;

    private void WriteInOrder(int child, ImmutableDictionary<string, string> spaces)
    {
        if (IsText(child)) output.WriteString(document.OwnText(child));
        else output.WriteObject(ByName([child], spaces));
    }

    private IEnumerable<(string Label, Action Write)> ByName(List<int> nodes, ImmutableDictionary<string, string> spaces) =>
        nodes.GroupBy(NameOf, (name, same) => (name, same.ToList() is [var only] && !document.IsKeyedItem(only)
            ? () => Write(only, spaces)
            : (Action)(() => output.WriteList(same, item => Write(item, spaces)))));
}
