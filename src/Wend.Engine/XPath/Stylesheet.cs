using System.Runtime.CompilerServices;
using System.Text;
using System.Xml;
using System.Xml.Xsl;
using Wend.Engine.Planning;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages;

namespace Wend.Engine.XPath;

/// <summary>XSLT 1.0, by System.Xml over a <see cref="DocumentNavigator"/>. It opens no file, and runs no script.</summary>
internal sealed class Stylesheet : IDocumentQuery
{
    private readonly XslCompiledTransform _transform = new();
    private readonly XsltArgumentList _arguments = new();
    private readonly QueryBudget _budget;
    private readonly bool _stripsSpace;

    public Stylesheet(QuerySpec spec, QueryBudget budget)
    {
        _budget = budget;
        var parts = new StylesheetParts(spec.Text, spec.TextOfParameter, spec.Limits);
        _stripsSpace = parts.StripsSpace;
        try
        {
            _transform.Load(parts.Main, XsltSettings.Default, parts);
        }
        catch (XsltException error)
        {
            var part = error.SourceUri is null or "" ? StylesheetParts.MainName : PartAddress.NameOf(new Uri(error.SourceUri));
            throw StylesheetParts.Problem(error.GetBaseException().Message, part, error.LineNumber, error.LinePosition);
        }

        _arguments.AddExtensionObject(StylesheetParts.GuardNamespace, new Guard(budget));
        _arguments.XsltMessageEncountered += (_, _) => { };

        // No stylesheet can declare any other name, such as that of a part in a folder.
        foreach (var (name, json) in spec.Parameters.Where(parameter => IsXmlName(parameter.Key)))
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
            throw ProblemException.BadInput(error.Message).In(StylesheetParts.MainName);
        }
        return text.ToString();
    }

    private static bool IsXmlName(string name) =>
        name is [var first, ..] && XmlConvert.IsStartNCNameChar(first) && name.All(XmlConvert.IsNCNameChar);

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
