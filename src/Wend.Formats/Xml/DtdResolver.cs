using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Formats.Xml;

/// <summary>
/// All that the XML parser may open: the DTDs and external entities that the source's <see cref="DtdLookup"/> gives, and the
/// built-in character entities. The parser sees only made-up addresses, so it cannot reach a file or a host by itself.
/// </summary>
/// <param name="context">The source that is read.</param>
/// <param name="frame">If the source is a part of a book, what the parser is given in its place.</param>
/// <param name="part">The text of that part.</param>
internal sealed partial class DtdResolver(ReadContext context, BookFrame? frame = null, TextReader? part = null) : XmlResolver
{
    private const string Scheme = "wend-dtd:";

    // An address is an index into this list, where 0 is the document.
    private readonly List<(string Name, string Identifier)> _named = [(frame?.Book ?? context.Origin.Name, "")];

    // By the name that an identifier resolves to, the file that was found for it, which may have another.
    private readonly Dictionary<string, (string Name, byte[] Bytes)> _found = [];
    private string _publicId = "";
    private bool _namesXhtml;

    public static Uri DocumentUri { get; } = AddressOf(0);

    /// <summary>The first DTD that was asked for and not found.</summary>
    public string? Missing { get; private set; }

    /// <summary>The first of those whose entities may not all be built in, and so the likeliest cause of an error.</summary>
    public string? Unknown { get; private set; }

    /// <summary>Whether the prolog has ended. What is asked for later is an external entity.</summary>
    public bool IsClosed { get; set; }

    public bool HasOpenedEntity { get; private set; }

    /// <summary>Where the parser was last seen, for the errors that it gives no place.</summary>
    public TextPosition? LastPosition { get; set; }

    /// <summary>The source that has the DOCTYPE.</summary>
    public string DocumentName => _named[0].Name;

    /// <summary>The name of the file at an address, or null for the source that is read.</summary>
    public string? NameOf(string? address)
    {
        if (string.IsNullOrEmpty(address)) return null;
        var (name, identifier) = _named[int.Parse(address.AsSpan(Scheme.Length), CultureInfo.InvariantCulture)];
        return identifier == BookFrame.PartIdentifier || (identifier == "" && frame is null) ? null : name;
    }

    public string Resolve(string baseName, string identifier) =>
        new LinkResolver(baseName, context.Origin.Root).Resolve(identifier);

    /// <summary>The name and text of a DTD that the parser has read. The text is empty if it was not to be had.</summary>
    public (string Name, string Text) TextOf(string name) => _found.TryGetValue(name, out var file)
        ? (file.Name, TextFile.Decode(new MemoryStream(file.Bytes), Format.Xml, context.Options.Encoding))
        : (name, "");

    /// <summary>
    /// False for most DTDs, which spares scanning them. A wide encoding could hide a declaration from this search.
    /// </summary>
    public bool MayDeclareExternalEntities(string internalSubset) =>
        _found.Values.Select(file => Encoding.Latin1.GetString(file.Bytes)).Prepend(internalSubset)
            .Any(text => text.Contains('\0') || ExternalEntity().IsMatch(text));

    /// <summary>An external entity's file, or null if it is not to be had.</summary>
    public (string Name, byte[] Bytes)? FindEntity(string name, string identifier) =>
        Find(name, publicId: "", identifier, context.Origin.Entities ?? context.Origin.Dtds);

    public override Uri ResolveUri(Uri? baseUri, string? relativeUri)
    {
        // The parser also calls this to turn an address that it was given back into a Uri.
        if (relativeUri?.StartsWith(Scheme, StringComparison.Ordinal) == true
            && int.TryParse(relativeUri.AsSpan(Scheme.Length), NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            && index < _named.Count)
        {
            return AddressOf(index);
        }
        _namesXhtml |= relativeUri?.Contains("xhtml", StringComparison.OrdinalIgnoreCase) == true;
        _named.Add((Resolve(_named[baseUri is null ? 0 : IndexOf(baseUri)].Name, relativeUri ?? ""), relativeUri ?? ""));
        return AddressOf(_named.Count - 1);
    }

    public override bool SupportsType(Uri absoluteUri, Type? type) =>
        IsPart(absoluteUri) ? type == typeof(TextReader) : base.SupportsType(absoluteUri, type);

    public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn)
    {
        var (name, identifier) = _named[IndexOf(absoluteUri)];
        Expansion.Current.Audit();
        HasOpenedEntity |= IsClosed;
        if (IsPart(absoluteUri)) return part!;

        // The parser tries a public identifier first, and goes on to the system identifier if that throws.
        var publicId = _publicId;
        _publicId = IsPublicIdentifier(identifier) ? identifier : "";
        if (_publicId != "") throw new FileNotFoundException(identifier);

        if ((IsClosed ? FindEntity(name, identifier) : Find(name, publicId, identifier, context.Origin.Dtds)) is { } file)
        {
            _named[IndexOf(absoluteUri)] = (file.Name, identifier);
            return XmlVersion.AsFirst(new MemoryStream(file.Bytes), out _);
        }
        if (IsClosed)
        {
            throw ProblemException.BadInput($"the external entity '{identifier}' is not read: it must be in a loaded folder");
        }

        var hasIsoEntities = DocBookEntities.AreIn(publicId, identifier);
        if (_namesXhtml && !hasIsoEntities) return new MemoryStream(XhtmlEntities.Declarations);
        Missing ??= identifier;

        // A DTD that only builds on DocBook may have entities of its own.
        var isCustom =
            identifier.EndsWith(".dtd", StringComparison.Ordinal) && !publicId.StartsWith("-//OASIS", StringComparison.Ordinal);
        if (!hasIsoEntities || isCustom) Unknown ??= identifier;
        if (hasIsoEntities) return new MemoryStream(DocBookEntities.Declarations);
        return publicId.Contains("DTD DITA", StringComparison.Ordinal)
            ? new MemoryStream("<!ENTITY nbsp '&#xA0;'>"u8.ToArray())
            : Stream.Null;
    }

    // A path may have a doubled slash too, but only an owner or a title comes with a sign or a space.
    private static bool IsPublicIdentifier(string identifier) =>
        identifier.Contains("//", StringComparison.Ordinal) && SourceName.OriginLength(identifier) == 0
            && !identifier.StartsWith('/') && !identifier.StartsWith("file:", StringComparison.Ordinal)
            && (identifier[0] is '-' or '+' || identifier.Contains(' ') || !Path.HasExtension(identifier));

    private static Uri AddressOf(int index) => new($"{Scheme}{index}");

    private static int IndexOf(Uri address) => int.Parse(address.AbsolutePath, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"<!ENTITY(?>\s+)(%\S|(?>[^\s<%]+)(?>\s+)(SYSTEM|PUBLIC|%))")]
    private static partial Regex ExternalEntity();

    private bool IsPart(Uri address) => part is not null && _named[IndexOf(address)].Identifier == BookFrame.PartIdentifier;

    private (string Name, byte[] Bytes)? Find(string name, string publicId, string identifier, DtdLookup lookup)
    {
        if (_found.TryGetValue(name, out var known)) return known;
        foreach (var place in PlacesOf(name, publicId, identifier))
        {
            if (place is null || lookup(place) is not { } bytes) continue;
            Expansion.Current.CountInput(bytes.Length);
            return _found[name] = (place, bytes);
        }
        return null;
    }

    // Its own place, then a catalog's, and for a URL the file of that name: beside the document, or else in any loaded folder.
    private IEnumerable<string?> PlacesOf(string name, string publicId, string identifier)
    {
        yield return name;
        yield return context.Origin.Dtds.Ask(DtdNotes.PlaceOf(publicId, identifier));
        if (SourceName.SchemeLength(identifier) == 0 && !identifier.StartsWith('/')) yield break;
        yield return Resolve(DocumentName, "./" + identifier[(identifier.LastIndexOf('/') + 1)..]);
        yield return context.Origin.Dtds.Ask(DtdNotes.PlaceOf(DtdNotes.ByFileName, identifier));
    }
}
