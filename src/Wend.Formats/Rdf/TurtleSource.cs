using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>
/// Reads the asserted triples of Turtle 1.2, and of all the graphs of TriG. dotNetRdf's parsers recurse on nesting, and pass IRIs
/// through <see cref="Uri"/>, which respells some and refuses others, so the same term would differ from its N-Triples form.
/// </summary>
internal sealed class TurtleSource(TurtleTerms terms, ReadContext context)
{
    /// <summary>Triples within triples are read by recursion, so they get less depth than the nesting limit may give.</summary>
    private const int DeepestTriple = 100;

    private const int None = -1;

    private readonly Triples _triples = new(context.Origin.Name);
    private readonly Stack<Frame> _open = [];
    private bool _isInGraph;

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        using var window = new TextWindow(text);
        var tokens = new TurtleTokens(window);
        try
        {
            tokens.MoveNext();
            return new TurtleSource(new TurtleTerms(tokens, context.Origin.Name), context).ReadAll();
        }
        catch (ProblemException problem)
        {
            throw problem.At(tokens.Position);
        }
    }

    private EdgeList ReadAll()
    {
        while (_open.Count > 0 || !terms.IsAtEnd)
        {
            if (!_open.TryPeek(out var frame)) StartStatement();
            else if (frame.Closer == ")") ContinueCollection(frame);
            else ContinueProperties(frame);
        }
        return _isInGraph ? throw ProblemException.BadInput("expected '}' to end the graph") : _triples.Edges;
    }

    private void StartStatement()
    {
        if (terms.TryTakeDirective()) return;
        if (_isInGraph && terms.TryTake("}"))
        {
            _isInGraph = false;
            return;
        }

        // A graph's name is dropped, since all graphs make one.
        if (terms.TryTakeKeyword("GRAPH")) ReadName();
        else if (!terms.IsAt("{") && StartTriples()) return;
        OpenGraph();
    }

    /// <summary>Reads a subject. False if that turns out to be the name of a graph.</summary>
    private bool StartTriples()
    {
        var statement = new Frame(".");
        _open.Push(statement);
        var isReified = terms.IsAt("<<");
        statement.Subject = ReadNode(isObject: false);
        statement.MayBeEmpty = isReified || _open.Peek().Closer == "]";
        if (_open.Count > 1 || !terms.IsAt("{")) return true;
        _open.Pop();
        return false;
    }

    private void OpenGraph()
    {
        if (context.Format != Format.Trig) throw ProblemException.BadInput("Turtle has no graphs; for TriG, use --format trig");
        if (_isInGraph) throw ProblemException.BadInput("a graph cannot be inside another");
        terms.Take("{");
        _isInGraph = true;
    }

    private void ContinueProperties(Frame frame)
    {
        var hasObject = frame.Predicate is not null;
        if (hasObject && TryReadAnnotation(frame)) return;
        if (!hasObject || !terms.TryTake(","))
        {
            var takesPredicate = !hasObject;
            while (hasObject && terms.TryTake(";")) takesPredicate = true;
            if ((hasObject || frame.MayBeEmpty) && TryClose(frame)) return;
            if (!takesPredicate) throw ProblemException.BadInput($"expected ',', ';' or '{frame.Closer}'");
            frame.Predicate = terms.TakePredicate();
        }
        frame.Reifier = None;
        frame.Target = ReadNode(isObject: true);
        _triples.Add(frame.Subject, frame.Predicate!.Value, frame.Target);
    }

    // The last statement of a graph needs no dot.
    private bool TryClose(Frame frame)
    {
        var isOver = terms.TryTake(frame.Closer) || (frame.Closer == "." && _isInGraph && terms.IsAt("}"));
        if (isOver) _open.Pop();
        return isOver;
    }

    /// <summary>Reads a <c>~name</c> for the frame's last triple, or opens the <c>{| |}</c> that says more about it.</summary>
    private bool TryReadAnnotation(Frame frame)
    {
        int ReifyLast(int reifier) => Reify(reifier, frame.Subject, frame.Predicate!.Value, frame.Target);

        if (terms.TryTake("~"))
        {
            frame.Reifier = ReifyLast(ReadReifier());
            return true;
        }
        if (!terms.TryTake("{|")) return false;

        Open("|}", frame.Reifier != None ? frame.Reifier : ReifyLast(_triples.NewBlankNode()));
        frame.Reifier = None;
        return true;
    }

    // The subject is the list's current cell, which has its item once the predicate is set.
    private void ContinueCollection(Frame frame)
    {
        if (frame.Predicate is not null)
        {
            var isOver = TryClose(frame);
            var rest = isOver ? _triples.Node(Vocabulary.Nil) : _triples.NewBlankNode();
            _triples.Add(frame.Subject, Vocabulary.Rest, rest);
            frame.Subject = rest;
            if (isOver) return;
        }
        frame.Predicate = Vocabulary.First;
        _triples.Add(frame.Subject, Vocabulary.First, ReadNode(isObject: true));
    }

    /// <summary>Reads a term, or opens the brackets of one whose content is read next.</summary>
    private int ReadNode(bool isObject)
    {
        if (terms.TryTake("[")) return terms.TryTake("]") ? _triples.NewBlankNode() : Open("]", _triples.NewBlankNode());
        if (terms.TryTake("(")) return terms.TryTake(")") ? _triples.Node(Vocabulary.Nil) : Open(")", _triples.NewBlankNode());
        return ReadTerm(isObject, depth: 0);
    }

    private int Open(string closer, int subject)
    {
        context.Limits.Check(Limit.Nesting, _open.Count);
        _open.Push(new Frame(closer) { Subject = subject });
        return subject;
    }

    /// <summary>Reads a node with no properties or items of its own, as in a triple that is only spoken of.</summary>
    private int ReadTerm(bool isObject, int depth)
    {
        if (terms.IsAt("[")) return ReadName();
        var isReified = terms.TryTake("<<");
        if (!isReified && !(isObject && terms.TryTake(TripleTerms.Opener))) return _triples.Node(terms.TakeNode(isObject));
        if (depth == DeepestTriple) throw new ProblemException(ProblemKind.OverLimit, $"triples nest at most {depth} deep");

        var subject = ReadTerm(isObject: false, depth + 1);
        var predicate = terms.TakePredicate();
        var target = ReadTerm(isObject: true, depth + 1);
        var node = isReified
            ? Reify(terms.TryTake("~") ? ReadReifier() : _triples.NewBlankNode(), subject, predicate, target)
            : TripleTerm(subject, predicate, target);
        terms.Take(isReified ? ">>" : ")>>");
        return node;
    }

    /// <summary>Reads an IRI, a labelled blank node or <c>[]</c>.</summary>
    private int ReadName()
    {
        if (!terms.TryTake("[")) return _triples.Node(terms.TakeNode(isObject: false));
        terms.Take("]");
        return _triples.NewBlankNode();
    }

    private int ReadReifier() => terms.IsAtName || terms.IsAt("[") ? ReadName() : _triples.NewBlankNode();

    private int Reify(int reifier, int subject, Predicate predicate, int target)
    {
        _triples.Add(reifier, Vocabulary.Reifies, TripleTerm(subject, predicate, target));
        return reifier;
    }

    private int TripleTerm(int subject, Predicate predicate, int target) =>
        _triples.Node(TripleTerms.Name(_triples.NameOf(subject), predicate.Iri, _triples.NameOf(target)));

    /// <summary>A statement, <c>[ ]</c>, <c>( )</c> or <c>{| |}</c> that is being read, told apart by its closer.</summary>
    private sealed class Frame(string closer)
    {
        public string Closer => closer;

        public int Subject { get; set; }

        /// <summary>Null until it has had a triple.</summary>
        public Predicate? Predicate { get; set; }

        /// <summary>The object of its last triple.</summary>
        public int Target { get; set; }

        /// <summary>The node that a <c>~</c> has just made to stand for that triple.</summary>
        public int Reifier { get; set; } = None;

        public bool MayBeEmpty { get; set; }
    }
}
