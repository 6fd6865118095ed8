using System.Globalization;
using System.Xml;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Formats.Xml;

/// <summary>
/// All that the XML parser may open: DTDs that the source's <see cref="DtdLookup"/> gives, and XHTML's entities.
/// The parser sees only made-up addresses, so it cannot reach a file or a host by itself.
/// </summary>
internal sealed class DtdResolver(ReadContext context) : XmlResolver
{
    private const string Scheme = "wend-dtd:";

    // An address is an index into this list, where 0 is the document.
    private readonly List<(string Name, string Identifier)> _named = [(context.Origin.Name, "")];
    private readonly HashSet<string> _counted = [];
    private bool _isClosed;
    private bool _namesXhtml;

    public static Uri DocumentUri { get; } = AddressOf(0);

    /// <summary>The first DTD that was asked for and not found.</summary>
    public string? Missing { get; private set; }

    /// <summary>Where the parser was last seen, for the errors that it gives no place.</summary>
    public TextPosition? LastPosition { get; set; }

    public string DocumentName => context.Origin.Name;

    /// <summary>Marks the end of the prolog. What is asked for later is an external entity, which is never opened.</summary>
    public void Close() => _isClosed = true;

    /// <summary>The name of the DTD at an address, or null for the document itself.</summary>
    public string? NameOf(string? address) =>
        string.IsNullOrEmpty(address) || IndexOf(new Uri(address)) == 0 ? null : _named[IndexOf(new Uri(address))].Name;

    public string Resolve(string baseName, string identifier) =>
        new LinkResolver(baseName, context.Origin.Root).Resolve(identifier);

    /// <summary>A DTD's text, which is empty if it is not to be had.</summary>
    public string TextOf(string name) =>
        context.Origin.Dtds(name) is { } bytes
            ? TextFile.Decode(new MemoryStream(bytes), Format.Xml, context.Options.Encoding)
            : "";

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

    public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn)
    {
        var (name, identifier) = _named[IndexOf(absoluteUri)];
        Expansion.Current.Audit();
        if (_isClosed) throw ProblemException.BadInput($"the external entity '{identifier}' is not read; only DTDs are");

        // The parser tries a public identifier first, and goes on to the system identifier if that throws.
        if (IsPublicIdentifier(identifier)) throw new FileNotFoundException(identifier);
        if (context.Origin.Dtds(name) is { } bytes)
        {
            if (_counted.Add(name)) Expansion.Current.CountInput(bytes.Length);
            return new MemoryStream(bytes);
        }
        if (_namesXhtml) return new MemoryStream(XhtmlEntities.Declarations);
        Missing ??= identifier;
        return Stream.Null;
    }

    private static bool IsPublicIdentifier(string identifier) =>
        identifier.Contains("//", StringComparison.Ordinal) && SourceName.OriginLength(identifier) == 0
            && !identifier.StartsWith('/');

    private static Uri AddressOf(int index) => new($"{Scheme}{index}");

    private static int IndexOf(Uri address) => int.Parse(address.AbsolutePath, CultureInfo.InvariantCulture);
}
