using System.Text.RegularExpressions;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Ssd;

/// <summary>Reads the notation of <i>Data on the Web</i>: <c>{a: &amp;o1 {b: 1}, c: &amp;o1}</c>.</summary>
internal sealed partial class SsdSource(SsdTokens tokens, Limits limits)
{
    private readonly DocumentBuilder _builder = new(DocumentModel.Ssd, limits);
    private readonly Dictionary<string, int> _oids = [];
    private readonly List<(int Node, SsdToken Oid)> _uses = [];

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        using var reader = text.AsReader();
        var tokens = new SsdTokens(reader);
        try
        {
            return new SsdSource(tokens, context.Limits).ReadAll();
        }
        catch (ProblemException problem)
        {
            throw problem.At(tokens.Next.Position);
        }
    }

    private Document ReadAll()
    {
        for (var isFirstMember = ReadValue(DocumentBuilder.NoLabel); _builder.Current >= 0;)
        {
            if (!isFirstMember && !tokens.Next.Is("}") && !tokens.TryTake(","))
            {
                throw ProblemException.BadInput("expected ',' or '}'");
            }
            if (tokens.TryTake("}"))
            {
                _builder.Close();
                isFirstMember = false;
                continue;
            }
            if (tokens.Next.Kind is not (SsdTokenKind.Word or SsdTokenKind.String))
            {
                throw ProblemException.BadInput("expected a label or '}'");
            }
            var label = _builder.Intern(Label.Member(tokens.Take().Text));
            if (!tokens.TryTake(":")) throw ProblemException.BadInput("expected ':' after the label");
            isFirstMember = ReadValue(label);
        }
        if (tokens.Next.Kind != SsdTokenKind.End) throw ProblemException.BadInput("text follows the top value");

        var references = _uses.ToDictionary(use => use.Node, use => _oids.TryGetValue(use.Oid.Text, out var node)
            ? node
            : throw ProblemException.BadInput($"the oid &{use.Oid.Text} is used but never given a value", use.Oid.Position));
        return _builder.Build(anchors: _oids, references: references);
    }

    /// <summary>Reads a value up to its first member. Returns whether it is an object, which is then open.</summary>
    private bool ReadValue(int label)
    {
        _builder.Line = tokens.Next.Position.Line;
        if (tokens.Next.Kind == SsdTokenKind.Oid)
        {
            var oid = tokens.Take();
            if (!tokens.TryTake("=") && (tokens.Next.Is(",") || tokens.Next.Is("}")))
            {
                _uses.Add((_builder.AddLeaf(NodeKind.Reference, label, ""), oid));
                return false;
            }
            if (!_oids.TryAdd(oid.Text, _builder.Count))
            {
                throw ProblemException.BadInput($"the oid &{oid.Text} is given a value twice", oid.Position);
            }
        }

        var value = tokens.Next;
        if (value.Is("{")) _builder.Open(NodeKind.Object, label);
        else _builder.AddLeaf(KindOf(value), label, value.Text);
        return tokens.Take().Is("{");
    }

    private static NodeKind KindOf(SsdToken token) => token switch
    {
        { Kind: SsdTokenKind.String } => NodeKind.String,
        { Kind: SsdTokenKind.Word, Text: "true" or "false" } => NodeKind.Boolean,
        { Kind: SsdTokenKind.Word, Text: "null" } => NodeKind.Null,
        { Kind: SsdTokenKind.Word } when Number().IsMatch(token.Text) => NodeKind.Number,
        _ => throw ProblemException.BadInput("expected a value: a \"string\", a number, {...} or &oid"),
    };

    [GeneratedRegex(@"\A[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Number();
}
