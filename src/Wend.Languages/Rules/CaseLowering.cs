using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>Splits one case of a map into its template, and the expressions for its slots.</summary>
internal sealed class CaseLowering
{
    private readonly WrittenRule _rule;
    private readonly Var _subject;
    private readonly Maps _maps;
    private readonly QueryText _text;

    public CaseLowering(WrittenRule rule, Var label, Maps maps, QueryText text)
    {
        (_rule, _subject, _maps, _text, Label) = (rule, rule.Case!.Subject, maps, text, label);
        var result = rule.Members is { } members ? TemplateOf(members) : TemplateOf(rule.Case.Value!);
        var isTested = rule.Body.Any(goal => goal.Variables.Contains(_subject));
        var isComputed = Slots.Exists(slot => slot.Variables.Contains(_subject));
        var labels = rule.Case.Key switch
        {
            LabelVariable any => new AnyLabel(any.IsAttribute),
            var key => (key as EdgeStep)?.Test,
        };
        Case = new MapCase(labels, LooksAtSubject: labels is null || isTested || isComputed, result);
        Candidates = labels is null ? Candidates.Atoms
            : isTested ? Candidates.Edges
            : isComputed ? Candidates.LabelsAndEdges
            : Candidates.Labels;
    }

    public Var Label { get; }

    public MapCase Case { get; }

    public Candidates Candidates { get; }

    public List<Expression> Slots { get; } = [];

    /// <summary>The variables, besides the subject, on which it calls a map.</summary>
    public List<Var> Called { get; } = [];

    private int SlotOf(Expression value)
    {
        if (_maps.CallsIn(value).FirstOrDefault() is { } call)
        {
            throw _text.Error($"{call.Function}(...) is an object, so it can only be the whole value of a member", call.Offset);
        }
        Slots.Add(value);
        return Slots.Count - 1;
    }

    private Template.Members TemplateOf(HeadMember[] members)
    {
        if (members.FirstOrDefault(member => member.Order is not []) is { } ordered)
        {
            throw _text.Error("a map keeps the order of the data, so a case takes no by", ordered.Offset);
        }
        var all = Array.ConvertAll(members, member =>
            (LabelSlotOf(member), member.Value is null ? TemplateOf(member.Inner) : TemplateOf(member.Value)));
        return new Template.Members(all) { IsOfSubject = Array.Exists(all, member => member.Item2.IsOfSubject) };
    }

    private int? LabelSlotOf(HeadMember member) => member.Kind switch
    {
        MemberKind.OtherChildren when member.Value == _subject || _maps.CallsIn(member.Value!).Any() => null,
        not MemberKind.Node => throw _text.Error("in a case, ... takes its variable or a call of a map", member.Offset),
        _ when member.Label is { } label => SlotOf(label),
        _ => SlotOf(member.Value == _subject && _rule.Case!.Key is not null ? Label : new Applied("label", member.Value!)),
    };

    private Template TemplateOf(Expression value)
    {
        if (value == _subject) return new Template.Subject(Maps.Identity) { IsOfSubject = true };
        if (value is not Applied call || _maps.NumberOf(call.Function) is not { } map)
        {
            var json = new Applied(value is Var ? "copy" : Builtins.Cell, value);
            return new Template.Json(SlotOf(json)) { IsOfSubject = value.Variables.Contains(_subject) };
        }

        // There are only so many nodes, and each map makes one object of each.
        if (call.Arguments is not [Var node])
        {
            throw _text.Error("this might never end: a case can call a map only on a variable that it binds", call.Offset);
        }
        if (node == _subject && _rule.Case!.Key is null)
        {
            throw _text.Error("this might never end: a case for an atom cannot call a map on that atom", call.Offset);
        }
        if (node == _subject) return new Template.Subject(map) { IsOfSubject = true };

        // Its place puts the decisions in the same order on any sites.
        Called.Add(node);
        SlotOf(new Applied("place", node));
        return new Template.Call(map, SlotOf(new Applied(Builtins.Word, node)));
    }
}
