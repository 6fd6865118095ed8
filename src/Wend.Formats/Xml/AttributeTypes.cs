using Wend.Formats.Links;

namespace Wend.Formats.Xml;

/// <summary>Which attributes a DTD declares as ID, IDREF or IDREFS. System.Xml knows, but does not tell.</summary>
internal sealed class AttributeTypes
{
    private readonly Dictionary<(string Element, string Attribute), LinkRole> _roles = [];

    /// <summary>Null if the DTD declares none.</summary>
    public static AttributeTypes? Read(string internalSubset, string? systemIdentifier, DtdResolver dtds)
    {
        var types = new AttributeTypes();
        foreach (var declaration in new DtdScanner(dtds).Declarations(internalSubset, systemIdentifier))
        {
            if (declaration is ["<!ATTLIST", var element, ..]) types.Add(element, declaration);
        }
        return types._roles.Values.Any(role => role != LinkRole.None) ? types : null;
    }

    public LinkRole RoleOf(string element, string attribute) => _roles.GetValueOrDefault((element, attribute));

    // Each definition is a name, a type and a default, and only a default ends in a literal, #REQUIRED or #IMPLIED.
    private void Add(string element, List<string> tokens)
    {
        for (var at = 2; at + 1 < tokens.Count; at++)
        {
            var role = tokens[at + 1] switch { "ID" => LinkRole.Id, "IDREF" or "IDREFS" => LinkRole.Idrefs, _ => LinkRole.None };
            _roles.TryAdd((element, tokens[at]), role);
            while (at < tokens.Count && tokens[at] is not ("#REQUIRED" or "#IMPLIED" or ['"' or '\'', ..])) at++;
        }
    }
}
