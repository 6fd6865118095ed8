using System.Runtime.CompilerServices;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Xsl;
using Wend.Engine.Planning;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages;

namespace Wend.Engine.XPath;

/// <summary>XSLT 1.0, by System.Xml over a <see cref="DocumentNavigator"/>. It can open nothing, and runs no script.</summary>
internal sealed class Stylesheet : IDocumentQuery
{
    private static readonly XNamespace Xsl = "http://www.w3.org/1999/XSL/Transform";
    private static readonly XNamespace Own = "urn:wend:guard";

    private readonly XslCompiledTransform _transform = new();
    private readonly XsltArgumentList _arguments = new();
    private readonly QueryBudget _budget;
    private readonly bool _stripsSpace;

    public Stylesheet(QuerySpec spec, QueryBudget budget)
    {
        _budget = budget;
        spec.Limits.Check(Limit.QueryLength, spec.Text.Length);
        try
        {
            var sheet = Read(spec);
            _stripsSpace = sheet.Descendants(Xsl + "strip-space").Any();
            _transform.Load(sheet.CreateReader(), XsltSettings.Default, stylesheetResolver: null);
        }
        catch (XmlException error)
        {
            throw Problem(error.Message, error.LineNumber, error.LinePosition);
        }
        catch (XsltException error)
        {
            throw Problem(error.GetBaseException().Message, error.LineNumber, error.LinePosition);
        }

        _arguments.AddExtensionObject(Own.NamespaceName, new Guard(budget));
        _arguments.XsltMessageEncountered += (_, _) => { };
        foreach (var (name, json) in spec.Parameters)
        {
            _arguments.AddParam(name, "", LibraryEvaluator.ValueOf(Constant.OfParameter(name, json)));
        }
    }

    public object Evaluate(Document document, int context)
    {
        using var text = new Output(_budget);
        var settings = _transform.OutputSettings!.Clone();
        settings.Encoding = text.Encoding;
        try
        {
            using var writer = XmlWriter.Create(text, settings);
            var navigator = new DocumentNavigator(document, XPathNodes.PlaceOf(context), _budget);

            // System.Xml strips white space only from what it reads itself.
            if (_stripsSpace) _transform.Transform(navigator.ReadSubtree(), _arguments, writer);
            else _transform.Transform(navigator, _arguments, writer);
        }
        catch (Exception error) when (error.GetBaseException() is InsufficientExecutionStackException)
        {
            throw new ProblemException(ProblemKind.OverLimit, "the stylesheet recurses too deeply");
        }
        catch (Exception error) when (error is XsltException or XmlException or ArgumentException or InvalidOperationException)
        {
            _budget.CheckCancelled();
            throw Problem(error.Message, 0, 0);
        }
        return text.ToString();
    }

    private static ProblemException Problem(string message, int line, int column) =>
        ProblemException.BadInput(message, line > 0 ? new TextPosition(line, column) : null).In("stylesheet");

    private static XDocument Read(QuerySpec spec)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = null,
            MaxCharactersFromEntities = 1_000_000,
        };
        using var reader = XmlReader.Create(new StringReader(spec.Text), settings);
        var sheet = XDocument.Load(reader, LoadOptions.SetLineInfo | LoadOptions.PreserveWhitespace);
        foreach (var element in sheet.Descendants().ToList())
        {
            spec.Limits.Check(Limit.QueryDepth, element.Ancestors().Count());
            var name = element.Name.Namespace == Xsl ? element.Name.LocalName : "";
            if (name is "include" or "import")
            {
                var place = (IXmlLineInfo)element;
                throw Problem($"xsl:{name} is off, as a stylesheet can open no file", place.LineNumber, place.LinePosition);
            }

            // Compiled templates check neither the stack nor the clock, so each call does.
            if (name is not ("call-template" or "apply-templates")) continue;
            element.AddBeforeSelf(new XElement(
                Xsl + "if", new XAttribute(XNamespace.Xmlns + "wend-guard", Own), new XAttribute("test", "wend-guard:Check()"),
                new XElement(Xsl + "message")));
        }
        return sheet;
    }

    private sealed class Guard(QueryBudget budget)
    {
        public bool Check()
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            budget.CheckCancelled();
            return false;
        }
    }

    private sealed class Output(QueryBudget budget) : StringWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char[] buffer, int index, int count)
        {
            budget.CheckRoom((GetStringBuilder().Length + (long)count) * sizeof(char));
            base.Write(buffer, index, count);
        }
    }
}
