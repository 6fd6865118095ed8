using System.Net;
using Wend.Formats.Links;

namespace Wend.Formats.Xml;

internal sealed class ElementRule(string name, List<string> content)
{
    public string Name => name;

    public bool IsEmpty => content is ["EMPTY"];

    public bool IsAny => content is ["ANY"];

    public bool IsMixed => content is ["(", Particle.Text, ..];

    public Particle Model => field ??= IsEmpty || IsAny ? new Particle(null, []) : Particle.Parse(new(content));

    public string[] Children => field ??= [.. Model.Names.Where(child => child != Particle.Text).Distinct()];
}

/// <param name="Name">As written.</param>
/// <param name="Type">Such as CDATA or ID, or empty for a list of choices.</param>
/// <param name="Choices">The values allowed, if they are listed.</param>
/// <param name="IsRequired">Whether it must be there.</param>
/// <param name="Fixed">The one value allowed, if there is one.</param>
internal sealed record AttributeRule(string Name, string Type, string[] Choices, bool IsRequired, string? Fixed);

/// <summary>A DTD's declarations. System.Xml has checked their syntax, but does not tell what they are.</summary>
internal sealed class Dtd
{
    private static readonly OrderedDictionary<string, AttributeRule> NoAttributes = [];

    private readonly Dictionary<string, OrderedDictionary<string, AttributeRule>> _attributes = [];
    private readonly Dictionary<string, Dictionary<string, LinkRole>> _roles = [];

    public Dtd(string internalSubset, string? systemIdentifier, DtdResolver dtds)
    {
        var scanner = new DtdScanner(dtds);
        ExternalEntities = scanner.ExternalEntities;
        foreach (var declaration in scanner.Declarations(internalSubset, systemIdentifier))
        {
            switch (declaration)
            {
                case ["<!ATTLIST", var element, ..]: AddAttributes(element, declaration); break;
                case ["<!ELEMENT", var name, .. var content] when !Elements.TryAdd(name, new(name, content)):
                    Redeclared.Add(name);
                    break;
                case ["<!ENTITY", var name, .., "NDATA", _]: UnparsedEntities.Add(name); break;
            }
        }
    }

    public OrderedDictionary<string, ElementRule> Elements { get; } = [];

    public IReadOnlyList<(string Name, string Identifier)> ExternalEntities { get; }

    public List<string> Redeclared { get; } = [];

    public HashSet<string> UnparsedEntities { get; } = [];

    public OrderedDictionary<string, AttributeRule> AttributesOf(string element) =>
        _attributes.GetValueOrDefault(element, NoAttributes);

    public Dictionary<string, LinkRole>? LinkingAttributesOf(string element) =>
        _roles.Count == 0 ? null : _roles.GetValueOrDefault(element);

    // Each definition is a name, a type and a default, and only a default ends in a literal, #REQUIRED or #IMPLIED.
    private void AddAttributes(string element, List<string> tokens)
    {
        var own = _attributes.TryGetValue(element, out var known) ? known : _attributes[element] = [];
        Dictionary<string, LinkRole>? roles = null;
        for (int first = 2, last; first + 2 < tokens.Count; first = last + 1)
        {
            last = tokens.FindIndex(first, token => token is "#REQUIRED" or "#IMPLIED" or ['"' or '\'', ..]);
            if (last < 0) return;
            var rule = new AttributeRule(
                tokens[first],
                tokens[first + 1] is "(" or "NOTATION" ? "" : tokens[first + 1],
                [.. tokens[(first + 1)..last].SkipWhile(token => token != "(").TakeWhile(token => token != ")")
                    .Where(token => token is not ("(" or "|"))],
                tokens[last] == "#REQUIRED",
                tokens[last - 1] == "#FIXED"
                    ? WebUtility.HtmlDecode(tokens[last][1..^1].ReplaceLineEndings(" ").Replace('\t', ' '))
                    : null);
            if (own.TryAdd(rule.Name, rule) && rule.Type is "ID" or "IDREF" or "IDREFS")
            {
                roles ??= LinkingAttributesOf(element) ?? (_roles[element] = []);
                roles[rule.Name] = rule.Type == "ID" ? LinkRole.Id : LinkRole.Idrefs;
            }
        }
    }
}
