using System.Text.RegularExpressions;
using VDS.RDF;
using VDS.RDF.Parsing;
using VDS.RDF.Parsing.Tokens;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>
/// Reads Turtle from dotNetRdf's tokens. That library's own parser recurses on nesting, and passes IRIs through
/// <see cref="Uri"/>, which respells some and refuses others, so the same term would differ from its N-Triples form.
/// </summary>
internal sealed partial class TurtleSource(TurtleTerms terms, ReadContext context)
{
    public const string Rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

    private const int None = -1;

    private readonly EdgeList _edges = new();
    private readonly Dictionary<(string Iri, string? Written), int> _labels = [];
    private readonly Stack<Frame> _open = [];
    private readonly Expansion _expansion = Expansion.Current;
    private int _blankCount;

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        using var reader = text.AsReader();
        var terms = new TurtleTerms(reader, context.Origin.Name);
        try
        {
            return new TurtleSource(terms, context).ReadAll();
        }
        catch (ProblemException problem)
        {
            throw problem.At(terms.Position);
        }
        catch (Exception error) when (error is RdfException or FormatException or ArgumentException or OverflowException)
        {
            var at = error is RdfParseException { HasPositionInformation: true } placed
                ? new(placed.StartLine, placed.StartPosition)
                : terms.Position;
            throw ProblemException.BadInput(PositionPrefix().Replace(error.Message, "").ReplaceLineEndings(" ").Trim(), at);
        }
    }

    [GeneratedRegex(@"\[[^\]]*Line \d+[^\]]*\]")]
    private static partial Regex PositionPrefix();

    private EdgeList ReadAll()
    {
        while (_open.Count > 0 || terms.Next != Token.EOF)
        {
            if (!_open.TryPeek(out var frame)) StartStatement();
            else if (frame.Closer == Token.RIGHTBRACKET) ContinueCollection(frame);
            else ContinueProperties(frame);
        }
        return _edges;
    }

    private void StartStatement()
    {
        if (terms.TryTakeDirective()) return;
        var statement = new Frame(Token.DOT);
        _open.Push(statement);
        statement.Subject = ReadNode(isObject: false);
        statement.MayBeEmpty = _open.Peek().Closer == Token.RIGHTSQBRACKET;
    }

    private void ContinueProperties(Frame frame)
    {
        if (frame.Label == None || !terms.TryTake(Token.COMMA))
        {
            var takesPredicate = frame.Label == None;
            while (frame.Label != None && terms.TryTake(Token.SEMICOLON)) takesPredicate = true;
            if ((frame.Label != None || frame.MayBeEmpty) && terms.TryTake(frame.Closer))
            {
                _open.Pop();
                return;
            }
            if (!takesPredicate)
            {
                throw ProblemException.BadInput($"expected ',', ';' or '{(frame.Closer == Token.DOT ? '.' : ']')}'");
            }
            frame.Label = LabelOf(terms.TakePredicate());
        }
        AddEdge(frame.Subject, frame.Label, ReadNode(isObject: true));
    }

    // The subject is the list's current cell, which has its item once the label is set.
    private void ContinueCollection(Frame frame)
    {
        if (frame.Label != None)
        {
            var isOver = terms.TryTake(Token.RIGHTBRACKET);
            var rest = isOver ? _edges.Nodes.Intern(Rdf + "nil") : NewBlankNode();
            AddEdge(frame.Subject, LabelOf((Rdf + "rest", "rdf:rest")), rest);
            frame.Subject = rest;
            if (isOver)
            {
                _open.Pop();
                return;
            }
        }
        frame.Label = LabelOf((Rdf + "first", "rdf:first"));
        AddEdge(frame.Subject, frame.Label, ReadNode(isObject: true));
    }

    /// <summary>Reads a term, or opens the brackets of one whose content is read next.</summary>
    private int ReadNode(bool isObject)
    {
        var closer = terms.TryTake(Token.LEFTSQBRACKET)
            ? Token.RIGHTSQBRACKET
            : terms.TryTake(Token.LEFTBRACKET) ? Token.RIGHTBRACKET : None;
        if (closer == None) return _edges.Nodes.Intern(terms.TakeNode(isObject));
        if (terms.TryTake(closer)) return closer == Token.RIGHTBRACKET ? _edges.Nodes.Intern(Rdf + "nil") : NewBlankNode();

        context.Limits.Check(Limit.Nesting, _open.Count);
        _open.Push(new Frame(closer) { Subject = NewBlankNode() });
        return _open.Peek().Subject;
    }

    // An edge holds only numbers, but a backup or a download spells out its three names.
    private void AddEdge(int subject, int label, int target)
    {
        var predicate = _edges.Labels[label];
        _expansion.ChargeName(_edges.Nodes[subject].Length);
        _expansion.ChargeName(predicate.Namespace.Length + predicate.Local.Length);
        _expansion.ChargeName(_edges.Nodes[target].Length);
        _edges.Edges.Add(new Edge(subject, label, target));
    }

    private int NewBlankNode() => _edges.Nodes.Intern(BlankNodes.Name(BlankNodes.Anonymous(++_blankCount), context.Origin.Name));

    private int LabelOf((string Iri, string? Written) predicate) =>
        _labels.TryGetValue(predicate, out var label)
            ? label
            : _labels[predicate] = _edges.Labels.Intern(Label.Predicate(predicate.Iri, predicate.Written));

    /// <summary>A statement, a <c>[ ]</c> or a <c>( )</c> that is being read, told apart by the token that closes it.</summary>
    private sealed class Frame(int closer)
    {
        public int Closer => closer;

        public int Subject { get; set; }

        public int Label { get; set; } = None;

        public bool MayBeEmpty { get; set; }
    }
}
