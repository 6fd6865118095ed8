using System.Xml.Schema;
using Wend.Engine.Runtime;
using Wend.Engine.XPath;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Schemas.Datatypes;

namespace Wend.Schemas.Checks;

/// <summary>
/// An XML Schema with all that it includes. System.Xml judges structure and keys, and <see cref="SimpleTypes"/> values.
/// </summary>
internal sealed class Xsd
{
    private readonly XmlSchemaSet _schemas = new();
    private readonly SimpleTypes _types;

    /// <exception cref="ProblemException">It is malformed.</exception>
    public Xsd(string name, SchemaFiles files)
    {
        void Refuse(object? sender, ValidationEventArgs news)
        {
            // A part that cannot be read is only a warning to System.Xml.
            var error = news.Exception;
            if (news.Severity == XmlSeverityType.Warning && error.InnerException is null or NotSupportedException) return;
            TextPosition? position = error.LineNumber > 0 ? new TextPosition(error.LineNumber, error.LinePosition) : null;
            var part = string.IsNullOrEmpty(error.SourceUri) ? name : PartAddress.NameOf(new Uri(error.SourceUri));
            throw error.InnerException as ProblemException ?? ProblemException.BadInput(news.Message, position).In(part);
        }

        var size = new XsdSize(files.Limits);
        var parts = new XsdParts(files, _schemas.NameTable, size, Refuse);
        _schemas.XmlResolver = parts;
        _schemas.ValidationEventHandler += Refuse;
        _types = new SimpleTypes(files.Limits);

        var schema = parts.Read(name);
        LibraryCompiler.Run(sourceLength: 0, () => _schemas.Add(schema));
        size.Check();
        Budget.Checkpoint();
        _types.TakeFacets(schema);
        LibraryCompiler.Run(size.Length, _schemas.Compile);
        _types.Check(schema);
    }

    public IEnumerable<string> Warnings => _types.Warnings;

    public List<Fault> Check(Document document, QueryBudget budget) => new Validation(_schemas, _types, document).Run(budget);
}
