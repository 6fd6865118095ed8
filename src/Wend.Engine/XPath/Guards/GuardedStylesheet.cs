using System.Xml.Linq;
using Wend.Graph;
using Wend.Graph.Budgets;
using static Wend.Engine.XPath.Guards.GuardedExpression;
using static Wend.Engine.XPath.StylesheetParts;

namespace Wend.Engine.XPath.Guards;

/// <summary>Rewrites a stylesheet so that each loop, call and growing text passes the <see cref="Guard"/>.</summary>
internal sealed class GuardedStylesheet(Limits limits)
{
    private const int MostElementsUnchecked = 16;
    private const int LongestUncounted = 200;

    private readonly Definitions _attributeSets = new(limits);

    /// <exception cref="ProblemException">It is over a limit.</exception>
    public static void Rewrite(StylesheetParts parts, Limits limits)
    {
        GlobalVariables.RefuseCycles(parts.Roots);
        var guarded = new GuardedStylesheet(limits);
        foreach (var root in parts.Roots) guarded.RewritePart(root);
        guarded._attributeSets.Check(Limit.QueryLength);
    }

    /// <summary>An instruction that only makes a call. Without the message it would be optimised away.</summary>
    public static XElement Instruction(string function, params IEnumerable<string> arguments) =>
        new(Xsl + "if", new XAttribute("test", Call(function, arguments)), new XElement(Xsl + "message"));

    /// <summary>As the prefix of an extension, the guard's is not copied to the output.</summary>
    public static void DeclareGuard(XElement root)
    {
        var prefixes = (root.Name.Namespace == Xsl ? XNamespace.None : Xsl) + "extension-element-prefixes";
        root.SetAttributeValue(XNamespace.Xmlns + Guard.Prefix, Guard.Namespace);
        root.SetAttributeValue(prefixes, $"{root.Attribute(prefixes)?.Value} {Guard.Prefix}");
    }

    private static string LiteralLengthOf(XElement body) =>
        $"{LiteralsIn(body).Sum(text => text.Value.Length)}";

    private static IEnumerable<XText> LiteralsIn(XElement body) =>
        body.DescendantNodes().OfType<XText>().Where(text => !IsLayout(text));

    // Such a body does a bounded amount of work between two uses of a navigator, or two calls.
    private static bool OnlyFollowsNodes(XElement body) =>
        !body.Descendants().Skip(MostElementsUnchecked).Any() && !LiteralsIn(body).Any()
            && !body.DescendantsAndSelf().Attributes().Any(attribute => HasStoredNodes(attribute.Value));

    private static bool IsLayout(XText text) =>
        text.Value.Length <= LongestUncounted && string.IsNullOrWhiteSpace(text.Value);

    private static void AddFirstInstruction(XElement body, XElement instruction)
    {
        if (body.Elements().LastOrDefault(child => InstructionOf(child) is "param" or "sort") is { } last)
        {
            last.AddAfterSelf(instruction);
        }
        else
        {
            body.AddFirst(instruction);
        }
    }

    // One text or one value is no larger for being in a fragment. A global variable's value can still lead back to it.
    private static bool NeedsGuard(XElement fragment) => fragment.Elements().ToList() switch
    {
        [] => false,
        [var only] when InstructionOf(only) is "text" or "value-of" => fragment.Parent == fragment.Document!.Root,
        _ => true,
    };

    private static void GuardInstruction(XElement element)
    {
        var select = element.Attribute("select");
        var readsVariable = select is not null && HasVariable(select.Value);
        switch (InstructionOf(element))
        {
            case "call-template" or "apply-templates" or "apply-imports":
                element.AddBeforeSelf(Instruction(nameof(Guard.Step), "0"));
                break;
            case "template" or "for-each" when !OnlyFollowsNodes(element):
            case "attribute" when InstructionOf(element.Parent) == "attribute-set":
                AddFirstInstruction(element, Instruction(nameof(Guard.Step), LiteralLengthOf(element)));
                break;
            case "variable" or "param" or "with-param" or "comment" or "processing-instruction" or "message"
                when NeedsGuard(element):
                element.AddFirst(Instruction(nameof(Guard.OpenFragment), LiteralLengthOf(element)));
                element.Add(Instruction(nameof(Guard.CloseFragment)));
                break;
            case "value-of" or "copy-of" when !readsVariable && select?.Value.Length > LongestUncounted:
            case "copy-of" when readsVariable:
                element.AddBeforeSelf(Instruction(nameof(Guard.Step), $"string-length(string(({select!.Value})))"));
                break;
            case "value-of" when readsVariable:
                select!.Value = Call(nameof(Guard.Written), $"string(({select.Value}))");
                break;
            case "sort" when readsVariable:
                select!.Value = OneOf(select.Value, 1);
                break;
        }
    }

    private static void RefuseGuardsName(XElement root)
    {
        var declarations = root.DescendantsAndSelf().Attributes().Where(attribute => attribute.IsNamespaceDeclaration);
        if (declarations.Any(declared => declared.Value == Guard.Namespace || declared.Name.LocalName == Guard.Prefix))
        {
            throw ProblemException.BadInput($"the prefix {Guard.Prefix} and its namespace are reserved").In(MainName);
        }
    }

    private void RewritePart(XElement root)
    {
        RefuseGuardsName(root);

        // Other elements at the top of a stylesheet are data.
        XElement[] tops = root.Name.Namespace == Xsl ? [.. root.Elements().Where(top => top.Name.Namespace == Xsl)] : [root];
        foreach (var top in tops) TemplateSize.Check(top, limits);
        foreach (var element in tops.DescendantsAndSelf().ToList())
        {
            Budget.Checkpoint();
            foreach (var attribute in element.Attributes().Where(attribute => !attribute.IsNamespaceDeclaration))
            {
                GuardAttribute(attribute, isOfInstruction: element.Name.Namespace == Xsl);
            }
            if (InstructionOf(element) == "attribute-set") NoteAttributeSet(element);
            if (element != root) GuardInstruction(element);
        }
        DeclareGuard(root);
    }

    private void GuardAttribute(XAttribute attribute, bool isOfInstruction)
    {
        var isExpression = isOfInstruction
            && attribute.Name.LocalName is "select" or "test" or "match" or "use" or "count" or "from" or "value";
        attribute.Value = isExpression ? Of(attribute.Value, limits) : OfTemplate(attribute.Value, limits);
    }

    private void NoteAttributeSet(XElement set)
    {
        string Expanded(string name) => ExpandedName(name, set);
        var uses = set.Attribute("use-attribute-sets")?.Value.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        _attributeSets.Add(Expanded(set.Attribute("name")?.Value.Trim() ?? ""), ownSize: 1, (uses ?? []).Select(Expanded));
    }
}
