using System.Xml;
using System.Xml.Linq;
using Wend.Graph;

namespace Wend.Engine.XPath;

/// <summary>
/// A stylesheet and all that it includes or imports, made safe to compile. System.Xml can open nothing but these parts.
/// </summary>
internal sealed class StylesheetParts : XmlResolver
{
    public const string MainName = "stylesheet";
    public const string GuardNamespace = "urn:wend:guard";

    private static readonly XNamespace Xsl = "http://www.w3.org/1999/XSL/Transform";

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

    public XmlReader Main => _parts[PartAddress.Of(MainName)].CreateReader();

    public bool StripsSpace => _parts.Values.Descendants(Xsl + "strip-space").Any();

    public static ProblemException Problem(string message, string part, int line, int column) =>
        ProblemException.BadInput(message, line > 0 ? new TextPosition(line, column) : null).In(part);

    public override Uri ResolveUri(Uri? baseUri, string? relativeUri) => new(relativeUri!);

    public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn) => _parts[absoluteUri].CreateReader();

    private static XDocument Parse(string name, string text)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = null,
            MaxCharactersFromEntities = 1_000_000,
        };
        try
        {
            using var reader = XmlReader.Create(new StringReader(text), settings, PartAddress.Of(name).OriginalString);
            return XDocument.Load(reader, LoadOptions.SetLineInfo | LoadOptions.SetBaseUri | LoadOptions.PreserveWhitespace);
        }
        catch (XmlException error)
        {
            throw Problem(error.Message, name, error.LineNumber, error.LinePosition);
        }
    }

    // Compiled templates check neither the stack nor the clock, so each call does.
    private static XElement GuardCall() => new(
        Xsl + "if",
        new XAttribute(XNamespace.Xmlns + "wend-guard", GuardNamespace),
        new XAttribute("test", "wend-guard:Check()"),
        new XElement(Xsl + "message"));

    /// <param name="route">The parts that lead to this one, which is the last.</param>
    /// <param name="text">Its text.</param>
    private void Add(string[] route, string text)
    {
        // A part is compiled once for each use, so a few that import one another twice would never be done.
        _limits.Check(Limit.QueryDepth, _readCount++);
        _limits.Check(Limit.QueryLength, text.Length);
        var sheet = _parts[PartAddress.Of(route[^1])] = Parse(route[^1], text);
        foreach (var element in sheet.Descendants().ToList())
        {
            _limits.Check(Limit.QueryDepth, element.Ancestors().Count());
            var instruction = element.Name.Namespace == Xsl ? element.Name.LocalName : "";
            if (instruction is "call-template" or "apply-templates") element.AddBeforeSelf(GuardCall());
            if (instruction is "include" or "import") AddUsed(element, route);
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
