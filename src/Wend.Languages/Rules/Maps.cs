using System.Runtime.InteropServices;
using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>
/// Lowers a program's maps. Rules only decide where each case fits, in all the documents and graph nodes that a map can come to.
/// A site then walks a document once, with its decisions, and gives the result as one value: a <b>skeleton</b>, with a hole for
/// each object that lies elsewhere or is shared. So nodes that are merely copied make no facts.
/// </summary>
internal sealed class Maps
{
    /// <summary>The number of the map with no case, by which a case copies its subject.</summary>
    public const int Identity = 0;

    private readonly QueryText _text;
    private readonly FreshNames _fresh;
    private readonly List<string> _names;
    private readonly List<MapCase>[] _cases;
    private readonly HashSet<string> _predicates = [];
    private readonly string _places;
    private readonly string _decision;

    public Maps(List<WrittenRule> written, QueryText text, FreshNames fresh)
    {
        (_text, _fresh) = (text, fresh);
        var heads = written.Where(rule => rule.Case is not null).Select(rule => rule.Head!).DistinctBy(head => head.Function);
        foreach (var head in heads)
        {
            var isTaken = (Builtins.Functions.Has(head.Function) && !Builtins.Yields(head.Function))
                || Builtins.Aggregates.Has(head.Function)
                || written.Exists(rule => rule is { Case: null, Members: not null } && rule.Head?.Function == head.Function);
            if (isTaken) throw text.Error($"{head.Function} is a function or an object, and so cannot be a map", head.Offset);
        }
        _names = heads.Any() ? [fresh.NextPredicate("copy"), .. heads.Select(head => head.Function)] : [];
        _cases = [.. _names.Select(_ => new List<MapCase>())];
        (_places, _decision) = _names is [] ? ("", "") : (NewPredicate("places"), NewPredicate("decision"));
    }

    public int? NumberOf(string name) => _names.IndexOf(name) is >= 0 and var number ? number : null;

    /// <summary>The calls of maps in an expression as it is written, outermost first.</summary>
    public IEnumerable<Applied> CallsIn(Expression value) => value is not Applied call ? []
        : call.Arguments.SelectMany(CallsIn).Prepend(call).Where(inner => NumberOf(inner.Function) is not null);

    /// <summary>The id of the object that a call stands for.</summary>
    public Applied ObjectOf(Applied call, Expression[] arguments) => call.Arguments is [var only] && !CallsIn(only).Any()
        ? new Applied(Builtins.Object, Fixed.Of(call.Function), arguments[0])
        : throw _text.Error($"the map {call.Function} takes one node of the data, and no object", call.Offset);

    /// <summary>Adds the rules that decide where a case fits.</summary>
    public void AddCase(WrittenRule rule, Lowering program)
    {
        var (map, place, key) = (NumberOf(rule.Head!.Function)!.Value, _fresh.NextVariable(), rule.Case!.Key);
        if (key is BindingStep step) program.Paths.BindingSteps.Remove(step);
        if (key is EdgeStep edge) program.Paths.SoughtLabels.Remove(edge.Test);
        var label = key is LabelVariable named ? program.VariableOf(named.Name, named) : _fresh.NextVariable();

        var lowered = new CaseLowering(rule, label, this, _text);
        var candidates = new CandidateGoal(lowered.Candidates, place, label, rule.Case.Subject) { Labels = lowered.Case.Labels };
        WrittenGoal[] body = [WrittenGoal.Of(new PredicateGoal(_places, place)), WrittenGoal.Of(candidates), .. rule.Body];
        var rulesBefore = program.Rules.Count;
        void Add(string predicate, params Expression[] arguments) =>
            new Heads(program, new Body(program, body)).AddRule(new Applied(predicate, arguments), members: null);

        var subject = new Applied(Builtins.Word, rule.Case.Subject);
        Expression[] decision = [Fixed.Of(map), Fixed.Of(_cases[map].Count), label, subject, .. lowered.Slots];
        Add(_decision, place, new Applied(Builtins.List, decision));
        foreach (var node in lowered.Called) Add(_places, new Applied(Builtins.Top, node));
        _cases[map].Add(lowered.Case);

        if (program.Rules.Skip(rulesBefore).SelectMany(made => made.Body).Any(goal => goal.Arguments.Any(HasObject)))
        {
            throw _text.Error("a case can use only the data, and the objects of maps as its members", rule.Offset);
        }
    }

    /// <summary>Adds the rules that make the objects which the others name.</summary>
    public void Finish(Lowering program)
    {
        if (_names is []) return;
        var (roots, calls) = (_names.ConvertAll(_ => NewPredicate("root")), _names.ConvertAll(_ => NewPredicate("call")));
        foreach (var rule in program.Rules.ToList()) AddRoots(rule, roots, program);

        var (place, node, next, label) = (new Var("P"), new Var("X"), new Var("Y"), new Var("L"));
        var (decisions, all) = (NewPredicate("decisions"), new Var("D"));
        PredicateGoal Places(Var of) => new(_places, of);
        program.Add(Places(next), [Places(place), new CandidateGoal(Candidates.Neighbours, place, label, next)]);
        program.Add(new PredicateGoal(_decision, place, Fixed.Of("")), [Places(place)]);
        new Heads(program, new Body(program, [WrittenGoal.Of(new PredicateGoal(_decision, place, all))]))
            .AddRule(new Applied(decisions, place, new Applied("string", all, Fixed.Of("\n"))), members: null);

        var (rendered, holes) = (NewPredicate("rendered"), NewPredicate("holes"));
        var cases = Array.ConvertAll(_cases, own => own.ToArray());
        var (from, to, id, hole, key) = (new Var("F"), new Var("G"), new Var("O"), new Var("H"), new Var("K"));
        foreach (var (map, name) in _names.Index())
        {
            var (number, members, top) = (Fixed.Of(map), Builtins.MembersOf(name), new DataGoal(DataKind.Top, node, place));
            var (root, call) = (new PredicateGoal(roots[map], node), new PredicateGoal(calls[map], node));
            var identified = new Let(id, new Applied(Builtins.Object, Fixed.Of(name), node));
            var referred = new PredicateGoal(rendered, from, next, number, node);

            // A map that nothing calls still needs a rule for its roots.
            program.Add(root, [root]);
            program.Add(Places(place), [root, top]);
            program.Add(call, [root]);
            program.Add(call, [referred]);
            program.Add(
                new PredicateGoal(rendered, number, node, to, next),
                [call, top, new PredicateGoal(decisions, place, all), new RenderGoal(cases, map, node, all, to, next)]);
            program.Add(
                new PredicateGoal(holes, from, next, id, key),
                [referred, identified, new Let(key, new Applied(Builtins.List, number, new Applied(Builtins.Word, node)))]);
            program.Add(
                new PredicateGoal(members, id, Fixed.Of(RenderGoal.SkeletonLabel), next, Fixed.Of("")),
                [new PredicateGoal(rendered, number, node, Fixed.Of(RenderGoal.Skeleton), next), identified]);
            program.Add(
                new PredicateGoal(members, id, Fixed.Of(RenderGoal.HoleLabel), hole, key),
                [new PredicateGoal(holes, number, node, hole, key), identified]);
        }

        // Were they asked in several ways, a document would be walked for each.
        foreach (ref var rule in CollectionsMarshal.AsSpan(program.Rules))
        {
            if (_predicates.Contains(rule.Head.Predicate)) rule = rule with { IsWhole = true };
        }
    }

    private static bool HasObject(Expression value) =>
        value is Applied call && (call.Function == Builtins.Object || call.Arguments.Any(HasObject));

    private string NewPredicate(string purpose)
    {
        var predicate = _fresh.NextPredicate($"$map-{purpose}");
        _predicates.Add(predicate);
        return predicate;
    }

    private IEnumerable<(int Map, Expression Node)> ObjectsIn(Expression value) => value switch
    {
        Applied { Function: Builtins.Object, Arguments: [Fixed name, var node] } when NumberOf(name.Value.Text) is { } map =>
            [(map, node)],
        Applied call => call.Arguments.SelectMany(ObjectsIn),
        _ => [],
    };

    // The body, without what needs the objects, says of which nodes they are wanted.
    private void AddRoots(Rule rule, List<string> roots, Lowering program)
    {
        var calling = rule.Body.Where(goal => goal.Arguments.SelectMany(ObjectsIn).Any()).ToList();
        foreach (var (map, node) in calling.SelectMany(goal => goal.Arguments).SelectMany(ObjectsIn))
        {
            var root = _fresh.NextVariable();
            var body = Body.Runnable([.. rule.Body.Except(calling), new Let(root, node)]);
            if (body.Exists(goal => goal.Binds.Contains(root))) program.Add(new PredicateGoal(roots[map], root), body);
            else throw _text.Error("a map takes a node of the data, and no object", node.Offset);
        }
    }
}
