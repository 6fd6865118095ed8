using System.Runtime.ExceptionServices;
using System.Text;
using System.Xml;
using System.Xml.XPath;
using System.Xml.Xsl;
using Wend.Engine.Runtime;
using Wend.Engine.XPath.Guards;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.XPath;

/// <summary>XSLT 1.0, by System.Xml over a <see cref="DocumentNavigator"/>. It opens no file, and runs no script.</summary>
internal sealed class Stylesheet : IDocumentQuery
{
    private readonly XsltArgumentList _arguments = new();
    private readonly CompiledStylesheet _compiled;
    private readonly QueryBudget _budget;

    public Stylesheet(CompiledStylesheet compiled, QuerySpec spec, QueryBudget budget)
    {
        (_compiled, _budget) = (compiled, budget);
        _arguments.XsltMessageEncountered += (_, _) => { };

        // No stylesheet can declare any other name, such as that of a part in a folder.
        foreach (var (name, json) in spec.Parameters.Where(parameter => IsXmlName(parameter.Key)))
        {
            _arguments.AddParam(name, "", XPathParameters.ValueOf(name, json));
        }
    }

    public object Evaluate(StoredDocument document, int context)
    {
        using var text = new Output(_budget);
        var settings = _compiled.Transform.OutputSettings!.Clone();
        settings.Encoding = text.Encoding;
        try
        {
            using var writer = XmlWriter.Create(text, settings);
            var guard = new Guard(_budget);
            _arguments.RemoveExtensionObject(Guard.Namespace);
            _arguments.AddExtensionObject(Guard.Namespace, guard);
            var navigator = new DocumentNavigator(document.Content, XPathNodes.OrdinalOf(context), _budget);
            _compiled.Transform.Transform(Stripped(navigator, guard), _arguments, writer);
        }
        catch (Exception error) when (error.GetBaseException() is InsufficientExecutionStackException)
        {
            throw new ProblemException(ProblemKind.OverLimit, "the stylesheet recurses too deeply");
        }
        catch (InvalidProgramException)
        {
            // The runtime compiles a template when it is first called, and has room for only so many locals.
            throw new ProblemException(ProblemKind.OverLimit, "a template of the stylesheet is too large to compile");
        }
        catch (XsltException error) when (error.GetBaseException() is ProblemException or OperationCanceledException
            or OutOfMemoryException)
        {
            // System.Xml wraps whatever the guard throws.
            ExceptionDispatchInfo.Throw(error.GetBaseException());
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

    private XPathNavigator Stripped(DocumentNavigator navigator, Guard guard)
    {
        if (_compiled.Stripper is not { } stripper) return navigator;
        stripper.Transform(navigator.ReadSubtree(), _arguments, TextWriter.Null);
        return new CheckedNavigator(guard.Kept!, _budget);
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
