using System.Text;
using System.Xml;
using System.Xml.Schema;
using Wend.Engine.Runtime;
using Wend.Formats.Xml;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Schemas.Datatypes;

namespace Wend.Schemas.Checks;

/// <summary>
/// Feeds one stored document to System.Xml's validator. It gives nodes as line numbers, which come back with each fault.
/// </summary>
internal sealed class Validation : IXmlLineInfo
{
    private static readonly SimpleType Flag = new("boolean") { Atom = XmlTypeCode.Boolean, WhiteSpace = WhiteSpace.Collapse };

    private readonly Document _document;
    private readonly XmlSchemaSet _schemas;
    private readonly SimpleTypes _types;
    private readonly XmlSchemaInfo _info = new();
    private readonly XmlNamespaceManager _namespaces = new(new System.Xml.NameTable());
    private readonly XmlSchemaValidator _validator;
    private readonly List<Fault> _faults = [];
    private bool _isAtStartTag;

    public Validation(XmlSchemaSet schemas, SimpleTypes types, Document document)
    {
        (_schemas, _types, _document) = (schemas, types, document);
        _validator = new(_namespaces.NameTable!, schemas, _namespaces, XmlSchemaValidationFlags.ProcessIdentityConstraints)
        {
            LineInfoProvider = this,
            XmlResolver = null,
        };
        _validator.ValidationEventHandler += (_, news) =>
        {
            // System.Xml's opinion of values is not wanted. Their faults have a cause, which otherwise only xsi:type's have.
            if (news.Exception.InnerException is not null && !_isAtStartTag) return;
            _faults.Add(new Fault(news.Exception.LineNumber, news.Message));
        };
    }

    public int LineNumber { get; private set; }

    public int LinePosition => 1;

    public bool HasLineInfo() => true;

    public List<Fault> Run(QueryBudget budget)
    {
        var top = _document.TopElement;
        var root = new XmlQualifiedName(_document.LabelOf(top).Local, _document.LabelOf(top).Namespace);
        if (!_schemas.GlobalElements.Contains(root)) return [new(top, $"the XML Schema declares no element {root}")];
        _validator.Initialize();
        Stack<(int Node, SimpleType? Type)> open = [];
        for (var node = top; node < _document.Ends[top];)
        {
            budget.CheckCancelled();
            var kind = _document.KindOf(node);
            LineNumber = kind == NodeKind.Element ? node : _document.Parents[node];
            if (kind == NodeKind.Element)
            {
                open.Push((node, Open(node)));
            }
            else if (kind == NodeKind.Text && XmlFacts.IsWhiteSpace(_document.OwnText(node)))
            {
                _validator.ValidateWhitespace(TextOf(node));
            }
            else if (kind == NodeKind.Text)
            {
                _validator.ValidateText(TextOf(node));
            }
            for (node++; open.Count > 0 && _document.Ends[open.Peek().Node] == node; _namespaces.PopScope())
            {
                var (element, type) = open.Pop();
                Close(element, type);
            }
        }

        _validator.EndValidation();
        return _faults;
    }

    private string TextOf(int node) => Encoding.UTF8.GetString(_document.OwnText(node));

    /// <summary>Returns the type of the element's text, if that is to be judged.</summary>
    private SimpleType? Open(int element)
    {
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

        var type = ValidateStartTag(element, attributes);
        foreach (var node in attributes)
        {
            Budget.Checkpoint();
            LineNumber = node;
            _validator.ValidateAttribute(
                Atom(_document.LabelOf(node).Local[1..]), Atom(_document.LabelOf(node).Namespace), TextOf(node), _info);
            if (_types.Of(_info.SchemaType) is { TakesAnyText: false } ofAttribute) Judge(node, ofAttribute, TextOf(node));
        }

        LineNumber = element;
        _validator.ValidateEndOfAttributes(null);
        return type;
    }

    private SimpleType? ValidateStartTag(int element, List<int> attributes)
    {
        int Hint(string name) => attributes.FirstOrDefault(
            node => _document.LabelOf(node) is { Namespace: XmlSchema.InstanceNamespace } label && label.Local == name, -1);

        // System.Xml would throw at a malformed xsi:nil.
        var type = Hint("@type") is >= 0 and var ofType ? TextOf(ofType) : null;
        var nil = Hint("@nil") is >= 0 and var ofNil && Judge(ofNil, Flag, TextOf(ofNil)) ? TextOf(ofNil) : null;
        var name = _document.LabelOf(element);
        _isAtStartTag = true;
        _validator.ValidateElement(Atom(name.Local), Atom(name.Namespace), _info, type, nil, null, null);
        _isAtStartTag = false;
        return _info.IsNil ? null : _types.Of(_info.SchemaType);
    }

    private void Close(int element, SimpleType? type)
    {
        LineNumber = element;
        _validator.ValidateEndElement(_info);
        if (type is null || type.TakesAnyText || _info.IsDefault) return;

        var text = new StringBuilder();
        for (var node = element + 1; node < _document.Ends[element]; node++)
        {
            // A child is a fault already, and leaves no one value to speak of.
            if (_document.KindOf(node) == NodeKind.Element) return;
            if (_document.KindOf(node) == NodeKind.Text) text.Append(TextOf(node));
        }
        Judge(element, type, text.ToString());
    }

    /// <summary>Whether the text is valid. If not, the node gets a fault.</summary>
    private bool Judge(int node, SimpleType type, string text)
    {
        var reading = type.Read(text, _namespaces.LookupNamespace);
        if (reading.Demand is null) return true;
        var name = _document.LabelOf(node).Written;
        var subject = _document.KindOf(node) == NodeKind.Attribute ? $"the attribute {name[1..]}" : name;
        _faults.Add(new Fault(node, Wording.Fault(subject, reading)));
        return false;
    }

    // The validator compares some names by reference.
    private string Atom(string name) => _namespaces.NameTable!.Add(name);
}
