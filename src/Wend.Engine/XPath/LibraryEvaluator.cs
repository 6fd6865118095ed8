using System.Runtime.ExceptionServices;
using System.Xml.XPath;
using System.Xml.Xsl;
using Wend.Engine.Runtime;
using Wend.Engine.XPath.Guards;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>XPath by System.Xml over a <see cref="DocumentNavigator"/>, for what is not on the <see cref="FastPath"/>.</summary>
internal sealed class LibraryEvaluator(XPathQuery query, QuerySpec spec, QueryBudget budget) : IDocumentQuery
{
    private readonly XPathExpression _compiled = Guarded(() =>
        XPathExpression.Compile(GuardedExpression.Of(query.Standard, spec.Limits), new Context(spec, new Guard(budget))));

    public bool GivesNodes => _compiled.ReturnType == XPathResultType.NodeSet;

    public object Evaluate(StoredDocument document, int context) => Guarded(() =>
    {
        var result = new DocumentNavigator(document.Content, XPathNodes.OrdinalOf(context), budget).Evaluate(_compiled);
        if (result is not XPathNodeIterator nodes) return result;

        List<FoundNode> found = [];
        while (nodes.MoveNext())
        {
            var node = nodes.Current as DocumentNavigator
                ?? throw ProblemException.BadInput("a list's items are in no document; compare with them, as in @id = $ids");
            found.Add(new FoundNode(node.Ordinal, node.NodeType == XPathNodeType.Namespace
                ? (node.LocalName, node.Value)
                : null));
        }
        return found;
    });

    private static T Guarded<T>(Func<T> run)
    {
        try
        {
            return run();
        }
        catch (XPathException error) when (error.GetBaseException() is not XPathException and not ArgumentException)
        {
            // System.Xml wraps whatever the guard throws.
            ExceptionDispatchInfo.Throw(error.GetBaseException());
            throw;
        }
        catch (Exception error) when (error is XPathException or ArgumentException)
        {
            throw ProblemException.BadInput(error.Message).In("query");
        }
    }

    private sealed class Context : XsltContext
    {
        private readonly QuerySpec _spec;
        private readonly Guard _guard;
        private readonly Dictionary<string, Parameter> _parameters = [];

        public Context(QuerySpec spec, Guard guard)
            : base(new System.Xml.NameTable())
        {
            (_spec, _guard) = (spec, guard);
            foreach (var (prefix, space) in spec.Prefixes.Where(binding => binding.Key != "")) AddNamespace(prefix, space);
        }

        public override bool Whitespace => false;

        public override bool PreserveWhitespace(XPathNavigator node) => true;

        public override int CompareDocument(string baseUri, string nextbaseUri) => 0;

        public override IXsltContextFunction ResolveFunction(string prefix, string name, XPathResultType[] ArgTypes) =>
            GuardFunction.Find(_guard, name, ArgTypes) ?? throw new XPathException($"XPath 1.0 has no function {name}()");

        public override IXsltContextVariable ResolveVariable(string prefix, string name) =>
            _parameters.TryGetValue(name, out var known)
                ? known
                : _parameters[name] = new Parameter(XPathParameters.ValueOf(name, _spec.Parameters[name]));
    }

    private sealed class Parameter(object value) : IXsltContextVariable
    {
        public bool IsLocal => false;

        public bool IsParam => true;

        public XPathResultType VariableType => value switch
        {
            double => XPathResultType.Number,
            bool => XPathResultType.Boolean,
            XPathNodeIterator => XPathResultType.NodeSet,
            _ => XPathResultType.String,
        };

        public object Evaluate(XsltContext xsltContext) => (value as XPathNodeIterator)?.Clone() ?? value;
    }
}
