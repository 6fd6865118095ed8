using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using Wend.Engine.XPath;
using Wend.Graph;

namespace Wend.Schemas.Checks;

/// <summary>Reads the parts of an XML Schema for System.Xml, which can thus open nothing but <see cref="SchemaFiles"/>.</summary>
internal sealed class XsdParts(SchemaFiles files, XmlNameTable names, XsdSize size, ValidationEventHandler refuse) : XmlResolver
{
    /// <summary>Reading recurses along a chain of includes.</summary>
    private const int PartsPerLevel = 10;

    private readonly XmlReaderSettings _settings = new()
    {
        NameTable = names,
        DtdProcessing = DtdProcessing.Parse,
        XmlResolver = null,
        MaxCharactersFromEntities = 1_000_000,
    };

    private int _openCount;

    // Every import of the XML namespace gets the same part, or its attributes would be declared twice.
    private string? _xmlNamespacePart;

    public override Uri ResolveUri(Uri? baseUri, string? relativeUri) =>
        relativeUri!.StartsWith(PartAddress.Scheme, StringComparison.Ordinal)
            ? new Uri(relativeUri)
            : PartAddress.Of(Resolve(baseUri is null ? "" : PartAddress.NameOf(baseUri), relativeUri));

    // What lies on the web is passed over. If anything in it is needed, compiling says so.
    public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn)
    {
        var name = PartAddress.NameOf(absoluteUri);
        return SourceName.OriginLength(name) > 0 && Find(name) is null ? throw new NotSupportedException() : Read(name);
    }

    public XmlSchema Read(string name)
    {
        files.Limits.Check(Limit.QueryDepth, _openCount++ / PartsPerLevel);
        var text = Find(name) ?? throw ProblemException.BadInput($"{name}: this part of the XML Schema is not to be had");
        Measure(name, text);

        using var reader = XmlReader.Create(new StringReader(text), _settings, PartAddress.Of(name).OriginalString);
        var schema = XmlSchema.Read(reader, refuse)!;
        foreach (var import in schema.Includes.OfType<XmlSchemaImport>())
        {
            if (import.Namespace != XNamespace.Xml.NamespaceName) continue;
            var hinted = import.SchemaLocation is { } location ? Resolve(name, location) : XmlNamespaceSchema.Name;
            _xmlNamespacePart ??= Find(hinted) is null ? XmlNamespaceSchema.Name : hinted;
            import.SchemaLocation = PartAddress.Of(_xmlNamespacePart).OriginalString;
        }
        return schema;
    }

    private static string Resolve(string holder, string location) => new LinkResolver(holder, root: "/").Resolve(location);

    private string? Find(string name) => files.Find(name) ?? (name == XmlNamespaceSchema.Name ? XmlNamespaceSchema.Text : null);

    private void Measure(string name, string text)
    {
        try
        {
            // Compiling recurses on nesting.
            using var first = XmlReader.Create(new StringReader(text), _settings);
            while (first.Read()) files.Limits.Check(Limit.QueryDepth, first.Depth);
            using var second = XmlReader.Create(new StringReader(text), _settings);
            size.Add(XElement.Load(second));
        }
        catch (XmlException error)
        {
            var position = new TextPosition(Math.Max(1, error.LineNumber), Math.Max(1, error.LinePosition));
            throw ProblemException.BadInput(error.Message, position).In(name);
        }
    }
}
