using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using Wend.Engine;
using Wend.Formats.Links;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Schemas.Checks;

/// <summary>
/// An XML Schema with all that it includes, compiled by System.Xml, which can open nothing but <see cref="SchemaFiles"/>.
/// </summary>
internal sealed class Xsd
{
    private readonly XmlSchemaSet _schemas = new();

    /// <exception cref="ProblemException">It is malformed.</exception>
    public Xsd(string name, SchemaFiles files)
    {
        var size = new XsdSize(files.Limits);
        var resolver = new Resolver(files, _schemas.NameTable, size);
        _schemas.XmlResolver = resolver;
        ProblemException Refusal(string message, string? address, int line, int column) =>
            ProblemException.BadInput(message, line > 0 ? new TextPosition(line, column) : null)
                .In(string.IsNullOrEmpty(address) ? name : PartAddress.NameOf(new Uri(address)));

        // A part that cannot be read is only a warning to System.Xml.
        _schemas.ValidationEventHandler += (_, news) =>
        {
            if (news.Severity == XmlSeverityType.Warning && news.Exception.InnerException is null or NotSupportedException)
            {
                return;
            }
            throw news.Exception.InnerException as ProblemException
                ?? Refusal(news.Message, news.Exception.SourceUri, news.Exception.LineNumber, news.Exception.LinePosition);
        };
        LibraryCompiler.Run(sourceLength: 0, () => _schemas.Add(targetNamespace: null, resolver.Open(name)));
        size.Check();
        Budget.Checkpoint();
        LibraryCompiler.Run(size.Length, _schemas.Compile);
    }

    public List<Fault> Check(Document document, QueryBudget budget)
    {
        try
        {
            return new Validation(_schemas, document).Run(budget);
        }
        catch (RegexMatchTimeoutException)
        {
            throw new ProblemException(ProblemKind.OverLimit, "a pattern of the XML Schema takes too long on some value");
        }
    }

    private sealed class Resolver(SchemaFiles files, XmlNameTable names, XsdSize size) : XmlResolver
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

        public override Uri ResolveUri(Uri? baseUri, string? relativeUri) =>
            relativeUri!.StartsWith(PartAddress.Scheme, StringComparison.Ordinal)
                ? new Uri(relativeUri)
                : PartAddress.Of(
                    new LinkResolver(baseUri is null ? "" : PartAddress.NameOf(baseUri), root: "/").Resolve(relativeUri));

        // What lies on the web is passed over. If anything in it is needed, compiling says so.
        public override object GetEntity(Uri absoluteUri, string? role, Type? ofObjectToReturn)
        {
            var name = PartAddress.NameOf(absoluteUri);
            return SourceName.OriginLength(name) > 0 && files.Find(name) is null ? throw new NotSupportedException() : Open(name);
        }

        public XmlReader Open(string name)
        {
            files.Limits.Check(Limit.QueryDepth, _openCount++ / PartsPerLevel);
            var text = files.Find(name)
                ?? throw ProblemException.BadInput($"{name}: this part of the XML Schema is not to be had");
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
                throw ProblemException.BadInput(
                    error.Message,
                    new TextPosition(Math.Max(1, error.LineNumber), Math.Max(1, error.LinePosition))).In(name);
            }

            return XmlReader.Create(new StringReader(text), _settings, PartAddress.Of(name).OriginalString);
        }
    }
}
