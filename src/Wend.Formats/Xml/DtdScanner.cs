using System.Net;
using Wend.Graph;

namespace Wend.Formats.Xml;

/// <summary>
/// Splits a DTD into declarations, each a list of tokens, with parameter entities expanded and ignored sections
/// left out. It checks nothing: System.Xml has read the same text before.
/// </summary>
internal sealed class DtdScanner(DtdResolver dtds)
{
    private const string Punctuation = "()|,>[]?*+";

    private readonly Dictionary<string, Entity> _entities = [];
    private readonly HashSet<string> _general = [];
    private readonly Stack<Input> _inputs = [];
    private readonly Expansion _expansion = Expansion.Current;

    /// <summary>The parsed entities so far that are files.</summary>
    public List<(string Name, string Identifier)> ExternalEntities { get; } = [];

    /// <summary>The declarations of the internal subset and then of the external one. A quoted token keeps its quotes.</summary>
    public IEnumerable<List<string>> Declarations(string internalSubset, string? systemIdentifier)
    {
        if (systemIdentifier is not null) Enter(new Entity(systemIdentifier, IsExternal: true, dtds.DocumentName));
        _inputs.Push(new Input(internalSubset, dtds.DocumentName));
        while (NextToken() is { } token)
        {
            if (token == "<![")
            {
                var isIgnored = NextToken() == "IGNORE";
                NextToken();
                if (isIgnored) SkipIgnoredSection();
            }
            else if (token.StartsWith("<!", StringComparison.Ordinal))
            {
                var declaredIn = _inputs.Peek().Name;
                List<string> declaration = [token];
                while (NextToken() is { } part and not ">") declaration.Add(part);
                if (declaration is ["<!ENTITY", "%", var name, .. var definition]) Define(name, definition, declaredIn);
                if (declaration is ["<!ENTITY", not "%" and var general, .. var rest] && _general.Add(general)
                    && rest is ["SYSTEM", _] or ["PUBLIC", _, _])
                {
                    ExternalEntities.Add((dtds.Resolve(declaredIn, rest[^1][1..^1]), rest[^1][1..^1]));
                }
                yield return declaration;
            }
        }
    }

    private void Define(string name, List<string> definition, string declaredIn)
    {
        if (definition.Count == 0 || _entities.ContainsKey(name)) return;
        var literal = definition[^1][1..^1];
        _entities[name] = definition.Count > 1
            ? new Entity(literal, IsExternal: true, declaredIn)
            : new Entity(Expand(literal), false, declaredIn);
    }

    // References inside a value are replaced when it is defined, so that no entity can come to hold itself.
    private string Expand(string value)
    {
        var pieces = value.Split('%');
        return WebUtility.HtmlDecode(pieces[0] + string.Concat(pieces.Skip(1).Select(piece =>
            piece.IndexOf(';') is > 0 and var end && _entities.TryGetValue(piece[..end], out var entity)
                ? Open(entity).Text + piece[(end + 1)..]
                : "%" + piece)));
    }

    private Input Open(Entity entity)
    {
        var (name, text) =
            entity.IsExternal ? dtds.TextOf(dtds.Resolve(entity.DeclaredIn, entity.Value)) : (entity.DeclaredIn, entity.Value);

        // Each open input is searched for the entity.
        _expansion.Charge(text.Length + _inputs.Count);
        return new Input(text, name);
    }

    private void Enter(Entity entity)
    {
        if (!_inputs.Any(input => ReferenceEquals(input.Entity, entity))) _inputs.Push(Open(entity) with { Entity = entity });
    }

    private string? NextToken()
    {
        while (_inputs.TryPeek(out var input))
        {
            var rest = input.Text.AsSpan(input.Offset).TrimStart();
            if (rest.IsEmpty)
            {
                _inputs.Pop();
                continue;
            }
            var token = rest[..TokenLength(rest)];
            input.Offset = input.Text.Length - rest.Length + token.Length;
            if (token is ['%', .. var name, ';'])
            {
                if (_entities.TryGetValue(name.ToString(), out var entity)) Enter(entity);
            }
            else if (!token.StartsWith("<!--") && !token.StartsWith("<?"))
            {
                return token.ToString();
            }
        }
        return null;
    }

    private static int TokenLength(ReadOnlySpan<char> text)
    {
        static int Through(ReadOnlySpan<char> text, int from, ReadOnlySpan<char> end) =>
            text[from..].IndexOf(end) is >= 0 and var at ? from + at + end.Length : text.Length;

        if (text.StartsWith("<!--")) return Through(text, 4, "-->");
        if (text.StartsWith("<?")) return Through(text, 2, "?>");
        if (text.StartsWith("<![")) return 3;
        if (text[0] is '"' or '\'') return Through(text, 1, text[..1]);
        if (text is ['%', var next, ..] && !char.IsWhiteSpace(next)) return Through(text, 1, ";");
        if (Punctuation.Contains(text[0])) return 1;
        return text[1..].IndexOfAny(Punctuation + " \t\r\n\"'%") is >= 0 and var length ? length + 1 : text.Length;
    }

    private void SkipIgnoredSection()
    {
        if (!_inputs.TryPeek(out var input)) return;
        for (var depth = 1; depth > 0 && input.Offset < input.Text.Length;)
        {
            var rest = input.Text.AsSpan(input.Offset);
            var change = rest.StartsWith("<![") ? 1 : rest.StartsWith("]]>") ? -1 : 0;
            depth += change;
            input.Offset += change == 0 ? 1 : 3;
        }
    }

    private sealed record Entity(string Value, bool IsExternal, string DeclaredIn);

    private sealed record Input(string Text, string Name, Entity? Entity = null)
    {
        public int Offset { get; set; }
    }
}
