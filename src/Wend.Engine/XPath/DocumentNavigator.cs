using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Xml;
using System.Xml.XPath;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;
using static Wend.Engine.XPath.XPathNodes;

namespace Wend.Engine.XPath;

/// <summary>Lets System.Xml walk a stored document. Using it checks the budget, which stops an evaluation.</summary>
internal sealed class DocumentNavigator : XPathNavigator
{
    /// <summary>Stands for the declaration of <c>xml</c>, which every element has.</summary>
    private const int XmlDeclaration = int.MaxValue;

    private readonly Shared _shared;

    // On a namespace node, the node that declares it, while the ordinal stays at its element. Otherwise zero.
    private int _declaration;

    public DocumentNavigator(Document document, int ordinal, QueryBudget budget) =>
        (_shared, Ordinal) = (new Shared(document, budget), ordinal);

    private DocumentNavigator(DocumentNavigator other) =>
        (_shared, Ordinal, _declaration) = (other._shared, other.Ordinal, other._declaration);

    public int Ordinal { get; private set; }

    public override XmlNameTable NameTable => _shared.Names;

    public override string BaseURI => "";

    public override bool IsEmptyElement => NodeType == XPathNodeType.Element && Document.FirstChildOf(Ordinal) < 0;

    public override XPathNodeType NodeType => _declaration != 0 ? XPathNodeType.Namespace : Document.KindAt(Ordinal) switch
    {
        NodeKind.Document => XPathNodeType.Root,
        NodeKind.Element => XPathNodeType.Element,
        NodeKind.Attribute => XPathNodeType.Attribute,
        NodeKind.Text => XPathNodeType.Text,
        NodeKind.Comment => XPathNodeType.Comment,
        _ => XPathNodeType.ProcessingInstruction,
    };

    public override string Name => NameHere.Written;

    public override string LocalName => NameHere.Local;

    public override string Prefix => NameHere.Prefix;

    public override string NamespaceURI => NameHere.Namespace;

    public override string Value
    {
        get
        {
            _shared.Budget.CheckCancelled();
            if (_declaration == XmlDeclaration) return XmlNamespace;
            var ordinal = _declaration == 0 ? Ordinal : OrdinalOf(_declaration);
            return Encoding.UTF8.GetString(Document.StringValueAt(ordinal, _shared.Scratch));
        }
    }

    /// <summary>Where no language is stated, System.Xml would take <c>lang('')</c> to hold. No argument matches NUL.</summary>
    public override string XmlLang
    {
        get
        {
            var around = Clone();
            while (!around.MoveToAttribute("lang", XmlNamespace))
            {
                if (!around.MoveToParent()) return "\0";
            }
            return around.Value;
        }
    }

    private Document Document => _shared.Document;

    private int Node => NodeAt(Ordinal);

    private QualifiedName NameHere => _declaration == XmlDeclaration
        ? _shared.NameOf(Label.Hidden("xml"))
        : _shared.NameOf(
            _declaration != 0 ? Document.LabelNumbers[_declaration] : IsScalarText(Ordinal) ? 0 : Document.LabelNumbers[Node]);

    public override XPathNavigator Clone()
    {
        _shared.Budget.CheckCancelled();
        return new DocumentNavigator(this);
    }

    public override bool IsSamePosition(XPathNavigator other) => ComparePosition(other) == XmlNodeOrder.Same;

    public override XmlNodeOrder ComparePosition(XPathNavigator? nav)
    {
        _shared.Budget.CheckCancelled();
        if (nav is not DocumentNavigator other || other._shared != _shared) return XmlNodeOrder.Unknown;
        var order = (Ordinal, _declaration).CompareTo((other.Ordinal, other._declaration));
        return order < 0 ? XmlNodeOrder.Before : order > 0 ? XmlNodeOrder.After : XmlNodeOrder.Same;
    }

    public override bool MoveTo(XPathNavigator other)
    {
        if (other is not DocumentNavigator target || target._shared != _shared) return false;
        (Ordinal, _declaration) = (target.Ordinal, target._declaration);
        return true;
    }

    public override void MoveToRoot() => Go(0);

    public override bool MoveToParent() => Go(_declaration != 0 ? Ordinal : Document.ParentOf(Ordinal));

    public override bool MoveToFirstChild()
    {
        // XSLT's built-in templates recurse down the document.
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return _declaration == 0 && Go(Document.FirstChildOf(Ordinal));
    }

    public override bool MoveToNext() => _declaration == 0 && Go(Document.NextSiblingOf(Ordinal));

    public override bool MoveToPrevious()
    {
        if (_declaration != 0 || Ordinal == 0 || IsScalarText(Ordinal) || Document.IsAttached(Node)) return false;
        var (parent, before) = (Document.Parents[Node], Node - 1);
        while (before != parent && Document.Parents[before] != parent) before = Document.Parents[before];
        return before != parent && !Document.IsAttached(before) && Go(OrdinalOf(before));
    }

    public override bool MoveToFirstAttribute() => NodeType == XPathNodeType.Element && GoToAttributeOf(Node);

    public override bool MoveToNextAttribute() => NodeType == XPathNodeType.Attribute && GoToAttributeOf(Document.Parents[Node]);

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope) =>
        NodeType == XPathNodeType.Element && GoToNamespace(namespaceScope);

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope) =>
        _declaration != 0 && GoToNamespace(namespaceScope);

    public override bool MoveToId(string id) => Document.Anchors.TryGetValue(id, out var node) && Go(OrdinalOf(node));

    private bool Go(int ordinal)
    {
        _shared.Budget.CheckCancelled();
        if (ordinal >= 0) (Ordinal, _declaration) = (ordinal, 0);
        return ordinal >= 0;
    }

    private bool GoToAttributeOf(int element)
    {
        for (var next = Node + 1; next < Document.Ends[element] && Document.IsAttached(next); next++)
        {
            if (Document.KindOf(next) == NodeKind.Attribute) return Go(OrdinalOf(next));
        }
        return false;
    }

    private bool GoToNamespace(XPathNamespaceScope scope)
    {
        _shared.Budget.CheckCancelled();
        var next = DeclarationsInScope(scope).Where(declaration => declaration > _declaration).Order().FirstOrDefault();
        if (next != 0) _declaration = next;
        return next != 0;
    }

    private IEnumerable<int> DeclarationsInScope(XPathNamespaceScope scope)
    {
        HashSet<string> prefixes = ["xml"];
        for (var element = Node; element > 0; element = scope == XPathNamespaceScope.Local ? 0 : Document.Parents[element])
        {
            for (var node = element + 1; node < Document.Ends[element] && Document.IsAttached(node); node++)
            {
                // xmlns="" hides an outer default namespace, and is no node itself.
                var isNearest = Document.KindOf(node) == NodeKind.NamespaceDeclaration
                    && prefixes.Add(Document.LabelOf(node).Local);
                if (isNearest && !Document.OwnText(node).IsEmpty) yield return node;
            }
        }
        if (scope == XPathNamespaceScope.All) yield return XmlDeclaration;
    }

    private sealed record QualifiedName(string Written, string Prefix, string Local, string Namespace);

    /// <summary>What the navigators of one document have in common.</summary>
    private sealed class Shared(Document document, QueryBudget budget)
    {
        private readonly QualifiedName?[] _names = new QualifiedName?[document.Labels.Length];

        public Document Document => document;

        public QueryBudget Budget => budget;

        public System.Xml.NameTable Names { get; } = new();

        public ArrayBufferWriter<byte> Scratch { get; } = new();

        public QualifiedName NameOf(int label) => _names[label] ??= NameOf(document.Labels[label]);

        // XSLT compares names by reference, so they go through the name table.
        public QualifiedName NameOf(Label label)
        {
            var sigil = label.Kind == LabelKind.Attribute ? 1 : 0;
            var (written, local) = (label.Written[sigil..], label.Local[sigil..]);
            var prefix = written[..Math.Max(0, written.Length - local.Length - 1)];
            return new QualifiedName(Names.Add(written), Names.Add(prefix), Names.Add(local), Names.Add(label.Namespace));
        }
    }
}
