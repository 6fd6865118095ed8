namespace Wend.Languages.Rules;

/// <summary>
/// Its facts pair each unknown object with the object that it is, once those with one key are merged. The first atom of its body
/// has all the unknown objects, and each further one an object and its key.
/// </summary>
internal sealed record FusionRule : Rule
{
    public FusionRule(PredicateGoal head, params Subgoal[] body)
        : base(head, body) => (Kind, IsWhole) = (RuleKind.Given, true);

    public override string ToString() => base.ToString();
}

/// <summary>
/// Lowers <b>descriptions</b>, which say what a source holds in terms of a <b>common schema</b>, by turning them round: each fact
/// of the source gives those on the right, with an <b>unknown</b> object for each variable that only they have.
/// </summary>
internal sealed class SourceViews
{
    private readonly QueryText _text;
    private readonly FreshNames _fresh;

    // For each predicate of the common schema, that of its facts before any objects are merged.
    private readonly Dictionary<string, string> _unfused = [];
    private readonly HashSet<string> _sources = [];
    private readonly List<Subgoal> _keys = [];
    private readonly (string Unknowns, string Merged)? _fusion;

    public SourceViews(List<WrittenRule> written, QueryText text, FreshNames fresh)
    {
        (_text, _fresh) = (text, fresh);
        foreach (var atom in written.SelectMany(rule => rule.Implied ?? []))
        {
            _unfused.TryAdd(atom.Function, fresh.NextPredicate("$unfused"));
        }
        if (written.Exists(rule => rule.Fused is not null))
        {
            _fusion = (fresh.NextPredicate("$unknowns"), fresh.NextPredicate("$merged"));
        }
    }

    public bool IsCommon(string predicate) => _unfused.ContainsKey(predicate);

    public void AddDescription(WrittenRule rule, Lowering program)
    {
        var source = new Body(program, rule.Body);
        _sources.Add(((Applied)rule.Body[0].Subject).Function);
        Let Naming(Var unknown) =>
            new(unknown, new Applied(Builtins.Unknown, [Fixed.Of($"{rule.Offset}{unknown.Name}"), .. source.Bound]));

        foreach (var atom in rule.Implied!)
        {
            var unknowns = atom.Variables.Except(source.Bound).ToList();
            WrittenGoal[] named = [.. rule.Body, .. unknowns.Select(Naming).Select(WrittenGoal.Of)];
            void Add(Applied head, params IEnumerable<Subgoal> more) =>
                new Heads(program, new Body(program, [.. named, .. more.Select(WrittenGoal.Of)])).AddRule(head, members: null);

            if (_fusion is not var (all, merged))
            {
                Add(atom);
                continue;
            }
            var standIns = unknowns.ToDictionary(Expression (unknown) => unknown, Expression (_) => _fresh.NextVariable());
            Add(atom with { Function = _unfused[atom.Function] });
            foreach (var unknown in unknowns) Add(new Applied(all, unknown));
            Add(
                atom with { Arguments = [.. atom.Arguments.Select(argument => standIns.GetValueOrDefault(argument, argument))] },
                standIns.Select(standIn => new PredicateGoal(merged, standIn.Key, standIn.Value)));
        }
    }

    public void AddFusion(WrittenRule rule, Lowering program)
    {
        var (atom, fused) = (rule.Head!, rule.Fused!);
        if (!_unfused.TryGetValue(atom.Function, out var unfused))
        {
            throw _text.Error($"{atom.Function} is not on the right of any =>", atom.Offset);
        }
        if (!atom.Arguments.Contains(fused)) throw _text.Error($"{fused.Name} is no argument of {atom.Function}", fused.Offset);

        Var[] key = [fused, .. atom.Variables.Where(variable => !FreshNames.IsMadeUp(variable.Name)).Except([fused])];
        var keyed = new PredicateGoal(_fresh.NextPredicate("$key"), key);
        program.Add(keyed, [new PredicateGoal(unfused, atom.Arguments) { Offset = atom.Offset }]);
        _keys.Add(keyed with { Arguments = _fresh.NextVariables(key.Length) });
    }

    public void Finish(Lowering program)
    {
        if (_unfused.Count == 0) return;
        RefuseWhatIsNotCertain(program.Rules);
        if (_fusion is not var (all, merged)) return;

        // There may be no unknown object. The one variable gives the merged ones the sort of those that there are.
        var unknowns = new PredicateGoal(all, _fresh.NextVariable());
        program.Add(unknowns, [unknowns]);
        var pairs = new PredicateGoal(merged, unknowns.Arguments[0], unknowns.Arguments[0]);
        program.Rules.Add(new FusionRule(pairs, [unknowns, .. _keys]));
    }

    // A source may hold only some of what is so, and an answer is certain only if no further fact could make it wrong.
    private void RefuseWhatIsNotCertain(List<Rule> rules)
    {
        HashSet<string> open = [.. _unfused.Keys];
        IEnumerable<(Rule Rule, PredicateGoal Atom)> Uses() => rules.SelectMany(
            rule => rule.Body.OfType<PredicateGoal>().Where(atom => open.Contains(atom.Predicate)), (rule, atom) => (rule, atom));
        for (var count = 0; count < open.Count;)
        {
            count = open.Count;
            open.UnionWith([.. Uses().Select(use => use.Rule.Head.Predicate)]);
        }
        foreach (var (rule, atom) in Uses())
        {
            var head = rule.Head.Predicate;
            var complaint = atom.IsNegated ? "sources may lack facts, so it is never certain that this does not hold"
                : rule.Reduction is not null ? "sources may lack facts, so an aggregate over them is never certain"
                : _sources.Contains(head) ? $"{head} is a source, and cannot rest on what sources say"
                : null;
            if (complaint is not null) throw _text.Error(complaint, atom.Offset);
        }
    }
}
