using System.Text;
using System.Text.RegularExpressions;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Xml;

/// <summary>
/// Checks stored documents against a DTD. System.Xml can do so only as it parses text, and reads the DTD again for each document.
/// For one thread.
/// </summary>
/// <param name="dtd">The declarations.</param>
/// <param name="mostKept">Further faults of a document are only counted.</param>
internal sealed partial class DtdValidator(Dtd dtd, int mostKept = int.MaxValue)
{
    private const string NameStart =
        @":A-Z_a-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F"
            + @"\u2C00-\u2FEF\u3001-\uDFFF\uF900-\uFDCF\uFDF0-\uFFFD";
    private const string NamePart = NameStart + @".0-9\u00B7\u0300-\u036F\u203F\u2040-";
    private const int MostListed = 8;
    private const int BytesPerWord = 32;

    private readonly Dictionary<string, ContentAutomaton> _automata = [];
    private readonly Dictionary<string, int> _ids = [];
    private readonly List<(int Node, string Id)> _references = [];
    private readonly HashSet<string> _given = [];
    private readonly Dictionary<string, string[]> _required = [];
    private readonly Dictionary<(ContentAutomaton, int State), string> _expected = [];
    private readonly Dictionary<string[], HashSet<string>> _choices = [];
    private readonly Expansion _expansion = Expansion.Current;
    private List<Fault> _faults = [];

    /// <summary>The elements known to hold a CDATA section. Even a blank one is text, and not mere white space.</summary>
    public HashSet<int> WithCdata { get; init; } = [];

    /// <summary>How many faults of the last document were not kept.</summary>
    public long DroppedCount { get; private set; }

    /// <summary>The name of an attribute or a namespace declaration, or null for any other node and for a default.</summary>
    public static string? WrittenAttribute(Document document, int node) => document.KindOf(node) switch
    {
        not (NodeKind.Attribute or NodeKind.NamespaceDeclaration) => null,
        _ when document.Validity?.IsDefaulted(node) == true => null,
        NodeKind.Attribute => document.LabelOf(node).Written[1..],
        _ => document.LabelOf(node).Written is "" ? "xmlns" : $"xmlns:{document.LabelOf(node).Written}",
    };

    public static string LackOf(string id) => $"no element has the ID '{id}'";

    public List<Fault> Check(Document document)
    {
        (_faults, DroppedCount) = ([], 0);
        foreach (var name in dtd.Redeclared) Report(new(0, $"the DTD declares the element {name} twice"));
        _ids.Clear();
        _references.Clear();
        for (var node = 1; node < document.Count; node++)
        {
            if (document.KindOf(node) != NodeKind.Element) continue;
            var name = document.LabelOf(node).Written;
            if (dtd.Elements.TryGetValue(name, out var rule))
            {
                CheckAttributes(document, node, name);
                CheckContent(document, node, rule);
            }
            else if (XmlFacts.IsInclude(document.LabelOf(node)))
            {
                // It is gone by the time that a book is validated.
                node = document.Ends[node] - 1;
            }
            else
            {
                Report(new(node, $"the element {name} is not declared"));
            }
        }

        foreach (var (node, id) in _references)
        {
            if (!_ids.ContainsKey(id)) Report(new(node, LackOf(id)));
        }
        return _faults;
    }

    private static string Listed(string[] choices) => choices switch
    {
        [] => "nothing",
        [var only] => only,
        { Length: > MostListed } => $"{string.Join(", ", choices[..MostListed])} or one of {choices.Length - MostListed} more",
        _ => $"{string.Join(", ", choices[..^1])} or {choices[^1]}",
    };

    [GeneratedRegex($@"\A[{NameStart}][{NamePart}]*\z")]
    private static partial Regex Name();

    [GeneratedRegex($@"\A[{NamePart}]+\z")]
    private static partial Regex Token();

    private void Report(Fault fault)
    {
        _expansion.Charge(Expansion.BytesPerNode);
        _expansion.ChargeName(fault.Reason.Length);
        if (_faults.Count < mostKept) _faults.Add(fault);
        else DroppedCount++;
    }

    private void CheckContent(Document document, int node, ElementRule rule)
    {
        if (rule.IsAny) return;
        if (!rule.IsMixed && WithCdata.Contains(node))
        {
            Report(new(node, rule.IsEmpty ? $"{rule.Name} must be empty" : $"{rule.Name} may not hold text"));
            return;
        }
        var automaton = _automata.TryGetValue(rule.Name, out var known) ? known : _automata[rule.Name] = new(rule.Model);
        var state = ContentAutomaton.Start;
        for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child])
        {
            var (kind, name) = (document.KindOf(child), document.LabelOf(child).Written);
            if (kind is NodeKind.Attribute or NodeKind.NamespaceDeclaration) continue;

            // What an include brings is unknown, and so is what may follow it, unless the order is free.
            if (kind == NodeKind.Element && !rule.IsEmpty && XmlFacts.IsInclude(document.LabelOf(child))
                && automaton.Next(state, name) == ContentAutomaton.Stuck)
            {
                if (rule.IsMixed) continue;
                return;
            }
            var next = kind == NodeKind.Element ? automaton.Next(state, name) : state;
            var isStrayText = kind == NodeKind.Text && !rule.IsMixed && !XmlFacts.IsWhiteSpace(document.OwnText(child));
            Fault? fault = rule.IsEmpty ? new(node, $"{rule.Name} must be empty")
                : isStrayText ? new(node, $"{rule.Name} may not hold text")
                : next != ContentAutomaton.Stuck ? null
                : rule.IsMixed ? new(child, $"{rule.Name} may not hold {name}")
                : new(child, $"in {rule.Name}, {name} stands where {Expected(automaton, state)} should");
            if (fault is not null)
            {
                Report(fault.Value);
                return;
            }

            state = next;
        }

        if (!rule.IsMixed && !automaton.IsFinal(state))
        {
            Report(new(node, $"{rule.Name} ends where {Expected(automaton, state)} should come"));
        }
    }

    private string Expected(ContentAutomaton automaton, int state)
    {
        if (_expected.TryGetValue((automaton, state), out var known)) return known;
        string[] ending = automaton.IsFinal(state) ? ["its end"] : [];
        return _expected[(automaton, state)] = Listed([.. automaton.Expected(state), .. ending]);
    }

    private string[] RequiredOf(string element) => _required.TryGetValue(element, out var known)
        ? known
        : _required[element] = [.. dtd.AttributesOf(element).Values.Where(rule => rule.IsRequired).Select(rule => rule.Name)];

    private HashSet<string> SetOf(string[] choices) =>
        _choices.TryGetValue(choices, out var known) ? known : _choices[choices] = [.. choices];

    private void CheckAttributes(Document document, int node, string element)
    {
        var rules = dtd.AttributesOf(element);
        _given.Clear();
        for (var child = node + 1; child < document.Ends[node]
            && document.KindOf(child) is NodeKind.Attribute or NodeKind.NamespaceDeclaration; child++)
        {
            if (WrittenAttribute(document, child) is not { } name) continue;
            _given.Add(name);
            if (document.KindOf(child) == NodeKind.NamespaceDeclaration
                && XmlFacts.IsIncludeNamespace(Encoding.UTF8.GetString(document.OwnText(child))))
            {
                continue;
            }
            var place = document.KindOf(child) == NodeKind.Attribute ? child : node;
            var complaint = !rules.TryGetValue(name, out var rule) ? $"is not declared for {element}"
                : rule is { Type: "CDATA", Fixed: null } ? null
                : ComplaintAbout(rule, Encoding.UTF8.GetString(document.OwnText(child)), place);
            if (complaint is not null) Report(new(place, $"the attribute {name} {complaint}"));
        }

        foreach (var name in RequiredOf(element))
        {
            if (!_given.Contains(name)) Report(new(node, $"{element} lacks the attribute {name}"));
        }
    }

    private string? ComplaintAbout(AttributeRule rule, string text, int node)
    {
        string[] WordsOf(string value) =>
            rule.Type == "CDATA" ? [value] : value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        _expansion.Charge((long)BytesPerWord * text.AsSpan().Count(' '));
        _expansion.ChargeName(rule.Fixed?.Length ?? 0);
        var words = WordsOf(text);
        if (rule.Fixed is not null && !words.SequenceEqual(WordsOf(rule.Fixed))) return $"must be '{rule.Fixed}', not '{text}'";
        if (rule.Type == "CDATA") return null;
        if (rule.Type == "")
        {
            var isChoice = words is [var word] && SetOf(rule.Choices).Contains(word);
            return isChoice ? null : $"must be {Listed(rule.Choices)}, not '{text}'";
        }

        var pattern = rule.Type.StartsWith('N') ? Token() : Name();
        if (words is [] || (words.Length > 1 && !rule.Type.EndsWith('S')) || !words.All(pattern.IsMatch))
        {
            return $"is no valid {rule.Type}: '{text}'";
        }
        if (rule.Type is "IDREF" or "IDREFS") _references.AddRange(words.Select(id => (node, id)));
        return rule.Type == "ID" && !_ids.TryAdd(words[0], node) ? $"repeats the ID '{words[0]}'"
            : rule.Type.StartsWith('E') && !words.All(dtd.UnparsedEntities.Contains) ? $"names no unparsed entity: '{text}'"
            : null;
    }
}
