using System.Text;
using VDS.RDF.Parsing;
using VDS.RDF.Parsing.Tokens;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>Turtle's tokens, read as directives and terms.</summary>
internal sealed class TurtleTerms(TextReader text, string sourceName)
{
    private const string Xsd = "http://www.w3.org/2001/XMLSchema#";

    private readonly TurtleTokeniser _tokens = new(text, TurtleSyntax.W3C, validateIris: false);
    private readonly Dictionary<string, string> _prefixes = [];
    private readonly Expansion _expansion = Expansion.Current;
    private string _base = Iri.BaseOf(sourceName);
    private IToken? _next;

    /// <summary>The type of the next token, a constant of <see cref="Token"/>.</summary>
    public int Next => Peek().TokenType;

    /// <summary>The place of the token that was last looked at.</summary>
    public TextPosition Position { get; private set; } = TextPosition.Start;

    public bool TryTake(int type)
    {
        if (Next != type) return false;
        _next = null;
        return true;
    }

    public string Take(int type, string expected)
    {
        var value = Peek().Value;
        return TryTake(type) ? value : throw ProblemException.BadInput($"expected {expected}");
    }

    public bool TryTakeDirective()
    {
        var needsDot = TryTake(Token.AT);
        if (TryTake(Token.BASEDIRECTIVE))
        {
            _base = Resolve(Take(Token.URI, "an <IRI>"));
        }
        else if (needsDot || Next == Token.PREFIXDIRECTIVE)
        {
            Take(Token.PREFIXDIRECTIVE, "'prefix' or 'base'");
            _prefixes[Take(Token.PREFIX, "a prefix")] = Resolve(Take(Token.URI, "an <IRI>"));
        }
        else
        {
            return false;
        }
        if (needsDot) Take(Token.DOT, "'.' to end the directive");
        return true;
    }

    /// <summary>A predicate's IRI, and its prefixed name if it is written as one.</summary>
    public (string Iri, string? Written) TakePredicate()
    {
        if (TryTake(Token.KEYWORDA)) return (TurtleSource.Rdf + "type", "rdf:type");
        var written = Next == Token.QNAME ? Peek().Value : null;
        return (TakeIri("a predicate"), written);
    }

    /// <summary>The name of an IRI, a labelled blank node or, as an object, a literal.</summary>
    public string TakeNode(bool isObject) => Next switch
    {
        Token.BLANKNODEWITHID => BlankNodes.Name(Take(Next, "")[2..], sourceName),
        Token.LITERAL or Token.LONGLITERAL when isObject => TakeLiteral(),
        Token.PLAINLITERAL when isObject => TakeNumberOrBoolean(),
        _ => TakeIri(isObject ? "an object" : "a subject"),
    };

    private static string Whole(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (char.IsSurrogate(text[at]) && !Rune.TryGetRuneAt(text, at++, out _))
            {
                throw ProblemException.BadInput(@"a \u escape is half of a surrogate pair");
            }
        }
        return text;
    }

    private IToken Peek()
    {
        while (_next is null or { TokenType: Token.BOF or Token.COMMENT }) _next = _tokens.GetNextToken();
        Position = new TextPosition(Math.Max(1, _next.StartLine), Math.Max(1, _next.StartPosition));
        return _next;
    }

    private string TakeIri(string expected) =>
        Next == Token.QNAME ? Expand(Take(Token.QNAME, expected)) : Resolve(Take(Token.URI, expected));

    private string Resolve(string reference)
    {
        if (reference.AsSpan().ContainsAny(Iri.Forbidden))
        {
            throw ProblemException.BadInput("this IRI has a character that no IRI can have");
        }
        if (SourceName.SchemeLength(reference) == 0) _expansion.ChargeName(_base.Length);
        return Iri.Resolve(_base, Whole(reference));
    }

    private string Expand(string name)
    {
        var prefix = name[..(name.IndexOf(':') + 1)];
        if (!_prefixes.TryGetValue(prefix, out var space))
        {
            throw ProblemException.BadInput(
                prefix.Length == 0 ? $"'{name}' is no IRI, prefixed name or literal" : $"the prefix '{prefix}' is not declared");
        }
        _expansion.ChargeName(space.Length);
        return space + name[prefix.Length..].Replace("\\", "");
    }

    private string TakeLiteral()
    {
        var form = Whole(Take(Next, ""));
        if (Next == Token.LANGSPEC) return RdfLiteral.Spell(form, Take(Next, ""), null);
        var datatype = Next != Token.DATATYPE
            ? null
            : Take(Next, "") switch { ['<', .. var iri, '>'] => Resolve(iri), var name => Expand(name) };
        return RdfLiteral.Spell(form, null, datatype);
    }

    private string TakeNumberOrBoolean()
    {
        var form = Take(Next, "");
        var type = form is "true" or "false" ? "boolean"
            : TurtleSpecsHelper.IsValidInteger(form) ? "integer"
            : TurtleSpecsHelper.IsValidDecimal(form) ? "decimal"
            : TurtleSpecsHelper.IsValidDouble(form) ? "double"
            : throw ProblemException.BadInput($"'{form}' is no number or boolean");
        return RdfLiteral.Spell(form, null, Xsd + type);
    }
}
