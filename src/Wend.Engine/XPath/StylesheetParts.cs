using System.Xml;
using System.Xml.Linq;
using Wend.Graph;

namespace Wend.Engine.XPath;

/// <summary>
/// A stylesheet and all that it includes or imports, within the limits. System.Xml can open nothing but these parts.
/// </summary>
internal sealed class StylesheetParts : XmlResolver
{
    public const string MainName = "stylesheet";

    public static readonly XNamespace Xsl = "http://www.w3.org/1999/XSL/Transform";

    /// <summary>Compiling cannot be stopped, so all the parts together may be only as long as this many queries.</summary>
    private const int QueriesPerStylesheet = 10;

    private readonly Dictionary<Uri, XDocument> _parts = [];
    private readonly Func<string, string?> _find;
    private readonly Limits _limits;
    private int _readCount;

    /// <param name="text">The main stylesheet.</param>
    /// <param name="find">Gives the text of a part, by its path from the main stylesheet's folder, or null.</param>
    /// <param name="limits">For reading them.</param>
    /// <exception cref="ProblemException">A part is absent, malformed or over a limit.</exception>
    public StylesheetParts(string text, Func<string, string?> find, Limits limits)
    {
        (_find, _limits) = (find, limits);
        Add([MainName], text);
    }

    public XElement MainRoot => _parts[PartAddress.Of(MainName)].Root!;

    public IEnumerable<XElement> Roots => _parts.Values.Select(part => part.Root!);

    /// <summary>The characters of all the parts, with their entities written out, and once for each use.</summary>
    public long Length { get; private set; }

    /// <summary>Empty for an element that is not XSLT's.</summary>
    public static string InstructionOf(XElement? element) => element?.Name.Namespace == Xsl ? element.Name.LocalName : "";

    /// <summary>The same for all spellings of a name.</summary>
    public static string ExpandedName(string name, XElement scope) =>
        name.Split(':') is [not "" and var prefix, var local] && scope.GetNamespaceOfPrefix(prefix) is { } space
            ? $"{{{space}}}{local}"
            : name;

    public static ProblemException Problem(string message, string part, int line, int column) =>
        ProblemException.BadInput(message, line > 0 ? new TextPosition(line, column) : null).In(part);

    public override Uri ResolveUri(Uri? baseUri, string? relativeUri) => new(relativeUri!);

    public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn) => _parts[absoluteUri].CreateReader();

    private static XDocument Parse(string name, string text, Limits limits)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = null,
            MaxCharactersFromEntities = 1_000_000,
        };
        try
        {
            // Building a tree takes the square of its depth, so that is checked first.
            using var first = XmlReader.Create(new StringReader(text), settings);
            while (first.Read())
            {
                if (first.NodeType == XmlNodeType.Element) limits.Check(Limit.QueryDepth, first.Depth);
            }

            using var reader = XmlReader.Create(new StringReader(text), settings, PartAddress.Of(name).OriginalString);
            return XDocument.Load(reader, LoadOptions.SetLineInfo | LoadOptions.SetBaseUri | LoadOptions.PreserveWhitespace);
        }
        catch (XmlException error)
        {
            throw Problem(error.Message, name, error.LineNumber, error.LinePosition);
        }
    }

    private static long LengthOf(XElement element) =>
        element.Name.LocalName.Length + "</>".Length
            + element.Attributes().Sum(attribute => (long)attribute.Name.LocalName.Length + attribute.Value.Length)
            + element.Nodes().OfType<XText>().Sum(text => (long)text.Value.Length);

    /// <param name="route">The parts that lead to this one, which is the last.</param>
    /// <param name="text">Its text.</param>
    private void Add(string[] route, string text)
    {
        // A part is compiled once for each use, so a few that import one another twice would never be done.
        _limits.Check(Limit.QueryDepth, _readCount++);
        _limits.Check(Limit.QueryLength, text.Length);
        var sheet = _parts[PartAddress.Of(route[^1])] = Parse(route[^1], text, _limits);
        foreach (var element in sheet.Descendants().ToList())
        {
            Length += LengthOf(element);
            _limits.Check(Limit.QueryLength, Length / QueriesPerStylesheet);
            if (InstructionOf(element) is "include" or "import") AddUsed(element, route);
        }
    }

    private void AddUsed(XElement use, string[] route)
    {
        ProblemException Refusal(string reason) =>
            Problem(reason, route[^1], ((IXmlLineInfo)use).LineNumber, ((IXmlLineInfo)use).LinePosition);

        var reference = use.Attribute("href") ?? throw Refusal($"xsl:{use.Name.LocalName} needs an href");
        var path = Uri.UnescapeDataString(reference.Value);
        var folder = path.StartsWith('/') ? "" : route[^1][..(route[^1].LastIndexOf('/') + 1)];
        var name = SourceName.SchemeLength(path) > 0 ? path : SourceName.Normalise(folder + path);
        if (route.Contains(name)) throw Refusal($"'{name}' includes or imports itself");
        Add([.. route, name], _find(name) ?? throw Refusal($"the stylesheet '{name}' is not to be had"));
        reference.Value = PartAddress.Of(name).OriginalString;
    }
}
