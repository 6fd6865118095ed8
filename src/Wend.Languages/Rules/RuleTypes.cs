namespace Wend.Languages.Rules;

/// <summary>
/// Works out the types of the rows of rules. Each head with members is a type, and each of those members an edge.
/// </summary>
internal sealed class RuleTypes
{
    private readonly ValueFlow _flow;
    private readonly List<Rule> _memberRules;
    private readonly Dictionary<string, RowType> _byMaker = [];

    private RuleTypes(List<Rule> rules)
    {
        _flow = new ValueFlow(rules);
        var predicates = _flow.All.Select(origin => Builtins.MembersOf(origin.Maker)).ToHashSet();

        // Each such predicate has a rule that only repeats it.
        _memberRules = rules.FindAll(rule => predicates.Contains(rule.Head.Predicate)
            && !(rule.Body is [PredicateGoal only] && only.Predicate == rule.Head.Predicate));
    }

    /// <param name="program">It has a goal.</param>
    /// <param name="more">Members that come after those of the goal.</param>
    public static RowType[] Of(RuleSet program, MemberType[] more)
    {
        var (types, question) = (new RuleTypes(program.Rules), program.Question!);
        Origin[] At(int column) => [.. types._flow.Of(Builtins.Answer, column)];
        var columns = question.Columns?.Select((name, at) => types.ColumnOf(name, At(question.Orders.Length + at)));
        RowType[] rows = columns is null ? types.TypesOf(At(question.Arity - 1), RowType.Text) : [new RowType(columns)];

        // Inside itself, an object is shown by its id.
        foreach (var type in types._byMaker.Values) type.MayBeText = type.Inside().Contains(type);
        foreach (var row in rows.Except([RowType.Open])) row.Members.AddRange(more);
        return rows;
    }

    private MemberType ColumnOf(string name, Origin[] origins) =>
        new(name, origins.Contains(new(Stuff.List)) ? Occurs.AnyNumber : Occurs.Once, TypesOf(origins, RowType.Text));

    private RowType[] TypesOf(IEnumerable<Origin> origins, RowType ofNode) =>
    [
        .. origins.Select(origin => origin.Stuff switch
        {
            Stuff.Object => ObjectOf(origin),
            Stuff.Node => ofNode,
            Stuff.Unknown => RowType.Open,
            _ => RowType.Text,
        }).Distinct(),
    ];

    // The rules are in the order of the text, as an object's members are.
    private RowType ObjectOf(Origin origin)
    {
        if (_byMaker.TryGetValue(origin.Maker, out var known)) return known;
        var type = _byMaker[origin.Maker] = new RowType();
        foreach (var rule in _memberRules.Where(rule => _flow.Of(rule, rule.Head.Arguments[0]).Contains(origin)))
        {
            var (label, value) = (rule.Head.Arguments[1], rule.Head.Arguments[2]);
            type.Members.Add(rule.Body.OfType<Let>().FirstOrDefault(given => given.Target == label)?.Value is Fixed written
                ? new(written.Value.Text, Occurs.AnyNumber, TypesOf(_flow.Of(rule, value), ofNode: RowType.Open))
                : new("", Occurs.AnyNumber, RowType.Open));
        }
        return type;
    }
}
