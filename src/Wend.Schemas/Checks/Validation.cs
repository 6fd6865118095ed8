using System.Text;
using System.Xml;
using System.Xml.Schema;
using Wend.Engine;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Schemas.Checks;

/// <summary>
/// Feeds one stored document to System.Xml's validator. It gives nodes as line numbers, which come back with each fault.
/// </summary>
internal sealed class Validation : IXmlLineInfo
{
    private readonly Document _document;
    private readonly XmlSchemaSet _schemas;
    private readonly XmlNamespaceManager _namespaces = new(new System.Xml.NameTable());
    private readonly XmlSchemaValidator _validator;
    private readonly List<Fault> _faults = [];

    public Validation(XmlSchemaSet schemas, Document document)
    {
        (_schemas, _document) = (schemas, document);
        _validator = new(_namespaces.NameTable!, schemas, _namespaces, XmlSchemaValidationFlags.ProcessIdentityConstraints)
        {
            LineInfoProvider = this,
            XmlResolver = null,
        };
        _validator.ValidationEventHandler += (_, news) => _faults.Add(new Fault(news.Exception.LineNumber, news.Message));
    }

    public int LineNumber { get; private set; }

    public int LinePosition => 1;

    public bool HasLineInfo() => true;

    public List<Fault> Run(QueryBudget budget)
    {
        var top = Array.IndexOf(_document.Kinds, (byte)NodeKind.Element);
        var root = new XmlQualifiedName(_document.LabelOf(top).Local, _document.LabelOf(top).Namespace);
        if (!_schemas.GlobalElements.Contains(root)) return [new(top, $"the XML Schema declares no element {root}")];
        _validator.Initialize();
        Stack<int> open = [];
        for (var node = top; node < _document.Ends[top];)
        {
            budget.CheckCancelled();
            var kind = _document.KindOf(node);
            LineNumber = kind == NodeKind.Element ? node : _document.Parents[node];
            if (kind == NodeKind.Element)
            {
                Open(node, open);
            }
            else if (kind == NodeKind.Text && Utf8Text.Trim(_document.OwnText(node)).IsEmpty)
            {
                _validator.ValidateWhitespace(TextOf(node));
            }
            else if (kind == NodeKind.Text)
            {
                _validator.ValidateText(TextOf(node));
            }
            for (node++; open.Count > 0 && _document.Ends[open.Peek()] == node; _namespaces.PopScope())
            {
                LineNumber = open.Pop();
                _validator.ValidateEndElement(null);
            }
        }

        _validator.EndValidation();
        return _faults;
    }

    private string TextOf(int node) => Encoding.UTF8.GetString(_document.OwnText(node));

    private void Open(int element, Stack<int> open)
    {
        open.Push(element);
        _namespaces.PushScope();
        List<int> attributes = [];
        for (var node = element + 1; node < _document.Ends[element]
            && _document.KindOf(node) is NodeKind.Attribute or NodeKind.NamespaceDeclaration; node++)
        {
            if (_document.KindOf(node) == NodeKind.NamespaceDeclaration)
            {
                _namespaces.AddNamespace(_document.LabelOf(node).Written, TextOf(node));
            }
            else if (_document.Validity?.IsDefaulted(node) != true)
            {
                attributes.Add(node);
            }
        }

        string? Hint(string name) =>
            attributes.Where(node => _document.LabelOf(node) is { Namespace: XmlSchema.InstanceNamespace } label
                && label.Local == name).Select(TextOf).FirstOrDefault();
        _validator.ValidateElement(
            Atom(_document.LabelOf(element).Local),
            Atom(_document.LabelOf(element).Namespace),
            null,
            Hint("@type"),
            Hint("@nil"),
            null,
            null);
        foreach (var node in attributes)
        {
            Budget.Checkpoint();
            LineNumber = node;
            _validator.ValidateAttribute(
                Atom(_document.LabelOf(node).Local[1..]), Atom(_document.LabelOf(node).Namespace), TextOf(node), null);
        }

        LineNumber = element;
        _validator.ValidateEndOfAttributes(null);
    }

    // The validator compares some names by reference.
    private string Atom(string name) => _namespaces.NameTable!.Add(name);
}
