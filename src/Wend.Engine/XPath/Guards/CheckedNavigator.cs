using System.Runtime.CompilerServices;
using System.Xml;
using System.Xml.XPath;
using Wend.Engine.Runtime;

namespace Wend.Engine.XPath.Guards;

/// <summary>Walks a tree of System.Xml's own, and checks the budget as a <see cref="DocumentNavigator"/> does.</summary>
internal sealed class CheckedNavigator(XPathNavigator inner, QueryBudget budget) : XPathNavigator
{
    private const int LongestShared = 64;

    public XPathNavigator Inner => inner;

    public override XmlNameTable NameTable => inner.NameTable;

    public override string BaseURI => inner.BaseURI;

    public override bool IsEmptyElement => inner.IsEmptyElement;

    public override XPathNodeType NodeType => inner.NodeType;

    public override string Name => inner.Name;

    public override string LocalName => inner.LocalName;

    public override string Prefix => inner.Prefix;

    public override string NamespaceURI => inner.NamespaceURI;

    /// <summary>A long one is a copy, so that the heap shows the size of a fragment that holds it many times.</summary>
    public override string Value => Checked.Value is var text && text.Length > LongestShared ? new string(text.AsSpan()) : text;

    private XPathNavigator Checked
    {
        get
        {
            budget.CheckCancelled();
            return inner;
        }
    }

    public static XPathNavigator Around(XPathNavigator node, QueryBudget budget) =>
        node is DocumentNavigator or CheckedNavigator ? node : new CheckedNavigator(node, budget);

    public override XPathNavigator Clone() => new CheckedNavigator(Checked.Clone(), budget);

    public override bool IsSamePosition(XPathNavigator other) =>
        other is CheckedNavigator same && inner.IsSamePosition(same.Inner);

    public override XmlNodeOrder ComparePosition(XPathNavigator? nav) =>
        nav is CheckedNavigator other ? Checked.ComparePosition(other.Inner) : XmlNodeOrder.Unknown;

    public override bool MoveTo(XPathNavigator other) => other is CheckedNavigator target && Checked.MoveTo(target.Inner);

    public override void MoveToRoot() => Checked.MoveToRoot();

    public override bool MoveToParent() => Checked.MoveToParent();

    public override bool MoveToFirstChild()
    {
        // XSLT's built-in templates recurse down the tree.
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return Checked.MoveToFirstChild();
    }

    public override bool MoveToNext() => Checked.MoveToNext();

    public override bool MoveToPrevious() => Checked.MoveToPrevious();

    public override bool MoveToFirstAttribute() => Checked.MoveToFirstAttribute();

    public override bool MoveToNextAttribute() => Checked.MoveToNextAttribute();

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope) => Checked.MoveToFirstNamespace(namespaceScope);

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope) => Checked.MoveToNextNamespace(namespaceScope);

    public override bool MoveToId(string id) => Checked.MoveToId(id);
}
