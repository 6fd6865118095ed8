using System.Buffers;
using System.Text;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Edges;

namespace Wend.Formats.Rdf;

/// <summary>
/// Reads N-Triples, and the triples of all the graphs of N-Quads. It is written by hand because it then makes no object for a
/// triple, and large dumps come in these formats.
/// </summary>
internal sealed class NTriplesSource(TextWindow window, string sourceName, bool hasGraphs = false)
{
    private static readonly SearchValues<byte> EndsIri =
        SearchValues.Create([.. Enumerable.Range(0, 0x21).Select(code => (byte)code), .. "<>\"{}|^`"u8]);
    private static readonly SearchValues<byte> EndsBlankLabel = SearchValues.Create(" \t<>\"#:,;@^()[]{}!$%&'*+/=?\\`|~"u8);
    private static readonly SearchValues<byte> Letters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"u8);
    private static readonly SearchValues<byte> SchemeAndTagCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-+."u8);

    private readonly EdgeListBuilder _edges = new();
    private readonly NameTable _predicates = new();
    private readonly ArrayBufferWriter<byte> _unescaped = new();

    // The unread part of the current line, as offsets into the window.
    private int _at;
    private int _end;

    private ReadOnlySpan<byte> Rest => window.Span[_at.._end];

    public static EdgeList Read(Utf8Stream text, ReadContext context)
    {
        using var window = new TextWindow(text);
        return new NTriplesSource(window, context.Origin.Name, hasGraphs: context.Format == Format.Nq).ReadAll();
    }

    /// <summary>
    /// The name of the node that a term stands for. An IRI may be bare, as in node ids, and a blank node may be given by its id.
    /// </summary>
    public static string NameOfTerm(string term, string sourceName)
    {
        if (term is not (['<' or '"', ..] or ['_', ':', ..]) || BlankNodes.LabelOf(term, sourceName) is not null) return term;

        using var window = new TextWindow(new MemoryStream(Encoding.UTF8.GetBytes(term)));
        do window.Slide(0);
        while (!window.IsFinal);
        var reader = new NTriplesSource(window, sourceName) { _end = window.Span.Length };
        var name = Encoding.UTF8.GetString(reader.ReadObject());
        return reader.Peek() is null ? name : throw ProblemException.BadInput($"{term} is not one RDF term");
    }

    private EdgeList ReadAll()
    {
        for (var lineStart = 0; !window.IsFinal;)
        {
            window.Slide(lineStart);
            for (lineStart = 0; lineStart < window.Span.Length; lineStart = _end + 1)
            {
                var length = window.Span[lineStart..].IndexOfAny((byte)'\n', (byte)'\r');
                if (length < 0 && !window.IsFinal) break;
                (_at, _end) = (lineStart, length < 0 ? window.Span.Length : lineStart + length);
                ReadLine();
            }
        }
        return _edges.Build();
    }

    private void ReadLine()
    {
        if (Peek() is '#' or null) return;
        if (Peek() == 'V' && Rest.StartsWith("VERSION"u8))
        {
            _at += "VERSION".Length;
            if (Peek() != '"') throw Refuse("expected a version in quotes");
            return;
        }
        _edges.AddNode(ReadSubject());

        var label = _predicates.Intern(ReadIri("a predicate: <IRI>"));
        if (label == _edges.Labels.Count) _edges.Labels.Intern(Label.Predicate(_predicates.TextOf(label)));

        _edges.AddNode(ReadObject());
        if (Peek() != '.') SkipGraph();
        _at++;
        if (Peek() is not ('#' or null)) throw Refuse("expected the end of the line");
        _edges.EndEdge(label);
    }

    private void SkipGraph()
    {
        if (Peek() is '<' or '_')
        {
            if (!hasGraphs) throw Refuse("expected '.' to end the triple; for N-Quads, use --format nq");
            ReadSubject();
        }
        if (Peek() != '.') throw Refuse("expected '.' to end the triple");
    }

    private ReadOnlySpan<byte> ReadSubject() => Peek() == '_' ? ReadBlankNode() : ReadIri("a subject: <IRI> or _:name");

    // Only the object can be another triple term, so all that nest open first and close last.
    private byte[] ReadTripleTerm()
    {
        Stack<(string Subject, string Predicate)> open = [];
        while (Peek() == '<' && Rest.StartsWith("<<("u8))
        {
            _at += TripleTerms.Opener.Length;
            open.Push((Encoding.UTF8.GetString(ReadSubject()), Encoding.UTF8.GetString(ReadIri("a predicate: <IRI>"))));
        }

        var name = Encoding.UTF8.GetString(ReadObject());
        foreach (var (subject, predicate) in open)
        {
            if (Peek() != ')' || !Rest.StartsWith(")>>"u8)) throw Refuse("expected ')>>'");
            _at += ")>>".Length;
            name = TripleTerms.Name(subject, predicate, name);
        }
        return Encoding.UTF8.GetBytes(name);
    }

    private ReadOnlySpan<byte> ReadObject() => Peek() switch
    {
        '<' when Rest.StartsWith("<<("u8) => ReadTripleTerm(),
        '_' => ReadBlankNode(),
        '"' => ReadLiteral(),
        _ => ReadIri("an object: <IRI>, _:name or \"text\""),
    };

    /// <summary>Skips spaces, and gives the next character of the line.</summary>
    private char? Peek()
    {
        var text = window.Span;
        while (_at < _end && text[_at] is (byte)' ' or (byte)'\t') _at++;
        return _at < _end ? (char)text[_at] : null;
    }

    private ReadOnlySpan<byte> ReadIri(string expected)
    {
        if (Peek() != '<') throw Refuse($"expected {expected}");
        _at++;
        var length = Rest.IndexOfAny(EndsIri);
        if (length < 0) throw Refuse("this IRI has no closing '>'");
        if (Rest[length] != '>') throw Refuse("this character cannot be in an IRI", length);

        var iri = Rest[..length];
        for (var offset = iri.IndexOf((byte)'\\'); offset >= 0 && offset < iri.Length; offset++)
        {
            if (iri[offset..] is [(byte)'\\', not ((byte)'u' or (byte)'U'), ..])
            {
                throw Refuse(@"an IRI takes only \u and \U escapes", offset);
            }
        }
        iri = Unescape(iri);
        var schemeLength = iri.IndexOfAnyExcept(SchemeAndTagCharacters);
        if (schemeLength < 1 || iri[schemeLength] != ':') throw Refuse("N-Triples takes only absolute IRIs");
        _at += length + 1;
        return iri;
    }

    private byte[] ReadBlankNode()
    {
        if (!Rest.StartsWith("_:"u8)) throw Refuse("expected '_:' to start a blank node");
        _at += 2;
        var label = (Rest.IndexOfAny(EndsBlankLabel) is >= 0 and var length ? Rest[..length] : Rest).TrimEnd((byte)'.');
        if (label is [] or [(byte)'-' or (byte)'.', ..]) throw Refuse("expected the name of a blank node");
        _at += label.Length;
        return Encoding.UTF8.GetBytes(BlankNodes.Name(Encoding.UTF8.GetString(label), sourceName));
    }

    private ReadOnlySpan<byte> ReadLiteral()
    {
        var start = _at++;
        var length = 0;
        while (true)
        {
            var found = length < Rest.Length ? Rest[length..].IndexOfAny((byte)'"', (byte)'\\') : -1;
            if (found < 0) throw Refuse("this string has no closing quote", -1);
            length += found;
            if (Rest[length] == '"') break;
            length += 2;
        }

        var written = Rest[..length];
        var isCanonical = !written.ContainsAny((byte)'\\', (byte)0x7F) && !written.ContainsAnyInRange((byte)0, (byte)0x1F);
        if (isCanonical && Rest[(length + 1)..].TrimStart(" \t"u8) is [(byte)'.' or (byte)'<', ..])
        {
            _at += length + 1;
            return window.Span[start.._at];
        }

        var form = Encoding.UTF8.GetString(Unescape(written));
        _at += length + 1;
        var language = Peek() == '@' ? ReadLanguage() : null;
        string? datatype = null;
        if (language is null && Rest.StartsWith("^^"u8))
        {
            _at += 2;
            datatype = Encoding.UTF8.GetString(ReadIri("a datatype: <IRI>"));
        }
        return Encoding.UTF8.GetBytes(RdfLiteral.Spell(form, language, datatype));
    }

    private string ReadLanguage()
    {
        _at++;
        var tag = Rest.IndexOfAny(" \t.#<_)"u8) is >= 0 and var length ? Rest[..length] : Rest;
        var primary = tag.IndexOf((byte)'-') is >= 0 and var dash ? tag[..dash] : tag;
        if (primary.IsEmpty || primary.ContainsAnyExcept(Letters) || tag.ContainsAnyExcept(SchemeAndTagCharacters)
            || tag[^1] == '-')
        {
            throw Refuse("expected a language tag such as en or en-GB");
        }
        _at += tag.Length;
        return Encoding.UTF8.GetString(tag);
    }

    private ReadOnlySpan<byte> Unescape(ReadOnlySpan<byte> text)
    {
        if (!text.Contains((byte)'\\')) return text;
        _unescaped.ResetWrittenCount();
        return RdfLiteral.Unescape(text, _unescaped) is >= 0 and var bad
            ? throw Refuse("this escape is not valid", bad)
            : _unescaped.WrittenSpan;
    }

    private ProblemException Refuse(string message, int ahead = 0) =>
        ProblemException.BadInput(message, window.PositionOf(_at + ahead));
}
