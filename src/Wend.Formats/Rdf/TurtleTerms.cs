using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>Turtle's tokens, read as directives and terms.</summary>
/// <param name="tokens">At the first token.</param>
/// <param name="sourceName">The owner of the blank nodes, and the first base.</param>
internal sealed class TurtleTerms(TurtleTokens tokens, string sourceName)
{
    private readonly Dictionary<string, string> _prefixes = [];
    private readonly Expansion _expansion = Expansion.Current;
    private string _base = Iri.BaseOf(sourceName);

    public bool IsAtEnd => tokens.Kind == TurtleToken.End;

    /// <summary>Whether an IRI or a labelled blank node comes next.</summary>
    public bool IsAtName => tokens.Kind == TurtleToken.Iri || (tokens.Kind == TurtleToken.Word && tokens.Text.Contains(':'));

    private bool IsAtBlankNode => tokens is { Kind: TurtleToken.Word, Text: ['_', ':', ..] };

    public bool IsAt(string mark) => tokens.Kind == TurtleToken.Mark && tokens.Text == mark;

    public bool TryTake(string mark) => TakeIf(IsAt(mark));

    public void Take(string mark)
    {
        if (!TryTake(mark)) throw Expected($"'{mark}'");
    }

    /// <summary>Takes one of SPARQL's keywords, which may be in either case.</summary>
    public bool TryTakeKeyword(string keyword) =>
        TakeIf(tokens.Kind == TurtleToken.Word && tokens.Text.Equals(keyword, StringComparison.OrdinalIgnoreCase));

    public bool TryTakeDirective()
    {
        var needsDot = tokens.Kind == TurtleToken.AtWord;
        bool TryTakeName(string name) => needsDot ? TakeIf(tokens.Text == name) : TryTakeKeyword(name);

        if (TryTakeName("prefix")) _prefixes[TakePrefix()] = TakeWrittenIri();
        else if (TryTakeName("base")) _base = TakeWrittenIri();
        else if (TryTakeName("version")) Take(TurtleToken.String, "a version in quotes");
        else return needsDot ? throw Expected("'@prefix', '@base' or '@version'") : false;

        if (needsDot && !TryTake(".")) throw Expected("'.' to end the directive");
        return true;
    }

    public Predicate TakePredicate()
    {
        if (TakeIf(tokens is { Kind: TurtleToken.Word, Text: "a" })) return Vocabulary.Type;
        var written = tokens.Kind == TurtleToken.Word ? tokens.Text : null;
        return new Predicate(TakeIri("a predicate"), written);
    }

    /// <summary>The name of an IRI, a labelled blank node or, as an object, a literal.</summary>
    public string TakeNode(bool isObject) => tokens switch
    {
        _ when IsAtBlankNode => TakeBlankNode(),
        { Kind: TurtleToken.String } when isObject => TakeLiteral(),
        { Kind: TurtleToken.Number } when isObject => TakeTyped(NumberTypeOf(tokens.Text)),
        { Kind: TurtleToken.Word, Text: "true" or "false" } when isObject => TakeTyped("boolean"),
        _ => TakeIri(isObject ? "an object" : "a subject"),
    };

    private static ProblemException Expected(string what) => ProblemException.BadInput($"expected {what}");

    private static string NumberTypeOf(string form) =>
        form.AsSpan().ContainsAny('e', 'E') ? "double" : form.Contains('.') ? "decimal" : "integer";

    private bool TakeIf(bool isWanted)
    {
        if (isWanted) tokens.MoveNext();
        return isWanted;
    }

    /// <summary>Moves on once a token has been made sense of, so that a refusal is placed at that token.</summary>
    private string Taking(string meaning)
    {
        tokens.MoveNext();
        return meaning;
    }

    private string Take(TurtleToken kind, string expected) =>
        tokens.Kind == kind ? Taking(tokens.Text) : throw Expected(expected);

    private string TakePrefix() => tokens.Text.IndexOf(':') == tokens.Text.Length - 1 && tokens.Text is not [.., '.', _]
        ? Take(TurtleToken.Word, "a prefix")
        : throw Expected("a prefix that ends in ':'");

    private string TakeIri(string expected) =>
        tokens.Kind == TurtleToken.Word && !IsAtBlankNode ? Taking(Expand(tokens.Text)) : TakeWrittenIri(expected);

    private string TakeWrittenIri(string expected = "an <IRI>")
    {
        var reference = tokens.Kind == TurtleToken.Iri ? tokens.Text : throw Expected(expected);
        if (reference.AsSpan().ContainsAny(Iri.Forbidden))
        {
            throw ProblemException.BadInput("this IRI has a character that no IRI can have");
        }
        if (SourceName.SchemeLength(reference) == 0) _expansion.ChargeName(_base.Length);
        return Taking(Iri.Resolve(_base, reference));
    }

    private string Expand(string name)
    {
        var prefix = name[..(name.IndexOf(':') + 1)];
        if (!_prefixes.TryGetValue(prefix, out var space))
        {
            throw ProblemException.BadInput(
                prefix.Length == 0 ? $"'{name}' is no IRI, prefixed name or literal" : $"the prefix '{prefix}' is not declared");
        }
        if (name.AsSpan(prefix.Length) is ['-' or '.', ..]) throw Expected("a name that starts with neither '-' nor '.'");
        _expansion.ChargeName(space.Length);
        return space + name[prefix.Length..].Replace("\\", "");
    }

    private string TakeBlankNode()
    {
        // Turtle has no colon in a label, but N-Triples has, and files mix them.
        var label = tokens.Text[2..];
        var isValid = label is [not ('-' or '.'), ..] && !label.AsSpan().ContainsAny("%\\");
        return isValid ? Taking(BlankNodes.Name(label, sourceName)) : throw Expected("the name of a blank node");
    }

    private string TakeLiteral()
    {
        var form = Taking(tokens.Text);
        if (tokens.Kind != TurtleToken.AtWord) return RdfLiteral.Spell(form, null, TryTake("^^") ? TakeIri("a datatype") : null);
        return tokens.Text is [not ('-' or (>= '0' and <= '9')), ..] and not [.., '-']
            ? RdfLiteral.Spell(form, Taking(tokens.Text), null)
            : throw Expected("a language tag such as en or en-GB");
    }

    private string TakeTyped(string type) => RdfLiteral.Spell(Taking(tokens.Text), null, Vocabulary.Xsd + type);
}
