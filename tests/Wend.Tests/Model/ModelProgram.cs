using Binding = System.Collections.Immutable.ImmutableDictionary<string, string>;

namespace Wend.Tests.Model;

/// <summary>An atom whose arguments are variables, <c>_</c>, or constants in quotes.</summary>
/// <param name="Text">As a program states it.</param>
/// <param name="Arguments">The arguments.</param>
/// <param name="FactsIn">Its relation, given the data and the facts so far.</param>
internal sealed record ModelAtom(
    string Text, string[] Arguments, Func<ModelGraph, Dictionary<string, HashSet<string>>, IEnumerable<string[]>> FactsIn)
{
    public bool IsNegated { get; init; }

    public static ModelAtom Of(string predicate, params string[] arguments) =>
        new($"{predicate}({string.Join(", ", arguments)})", arguments, (_, facts) =>
            facts[predicate].Select(fact => fact.Split(' ')));

    public static ModelAtom Walk(string from, ModelPath path, string to)
    {
        (ModelGraph? Graph, string[][] Pairs) known = default;
        return new($"{from} {{{path.Text}}} {to}", [from, to], (graph, _) =>
        {
            if (known.Graph == graph) return known.Pairs!;
            var pairs = graph.Texts.Keys.SelectMany(node => path.EndsFrom(graph, node).Keys, (node, end) => new[] { node, end });
            return (known = (graph, [.. pairs])).Pairs;
        });
    }

    public static ModelAtom Doc(string node) =>
        new($"doc({node})", [node], (graph, _) =>
            graph.Starts.Where(start => start.Contains('.')).Select(start => (string[])[start]));

    public static ModelAtom Val(string node, string text) =>
        new($"val({node}, {text})", [node, text], (graph, _) =>
            graph.Texts.Where(own => own.Value is not null).Select(own => (string[])[own.Key, own.Value!]));

    public ModelAtom Negated() => this with { Text = "not " + Text, IsNegated = true };
}

/// <summary>A rule. If it counts, its head is its first variable and the number of values of its second.</summary>
internal sealed record ModelRule(string Predicate, string[] Head, ModelAtom[] Body)
{
    public (string One, string Other)? Unequal { get; init; }

    public bool Counts { get; init; }

    public string Text =>
        $"{Predicate}({(Counts ? $"{Head[0]}, count(distinct {Head[1]})" : string.Join(", ", Head))}){(Body is [] ? "" : " :- ")}"
            + string.Join(", ", Body.Select(atom => atom.Text)) + (Unequal is var (one, other) ? $", {one} != {other}." : ".");

    public IEnumerable<string> Derive(ModelGraph graph, Dictionary<string, HashSet<string>> facts)
    {
        var heads = Body.OrderBy(atom => atom.IsNegated)
            .Aggregate((List<Binding>)[[]], (bindings, atom) => Extend(bindings, atom, atom.FactsIn(graph, facts)))
            .Where(binding => Unequal is not var (one, other) || binding[one] != binding[other])
            .Select(binding => string.Join(' ', Head.Select(argument => ValueOf(argument, binding)))).Distinct();
        return Counts ? heads.CountBy(head => head.Split(' ')[0]).Select(group => $"{group.Key} {group.Value}") : heads;
    }

    private static string? ValueOf(string argument, Binding binding) =>
        argument[0] == '"' ? argument[1..^1] : binding.GetValueOrDefault(argument);

    private static List<Binding> Extend(List<Binding> bindings, ModelAtom atom, IEnumerable<string[]> facts)
    {
        if (bindings is []) return [];
        int[] known =
            [.. Enumerable.Range(0, atom.Arguments.Length).Where(at => ValueOf(atom.Arguments[at], bindings[0]) is not null)];
        var byKnown = facts.ToLookup(fact => string.Join(' ', known.Select(at => fact[at])));
        IEnumerable<Binding> Matches(Binding binding) =>
            from fact in byKnown[string.Join(' ', known.Select(at => ValueOf(atom.Arguments[at], binding)))]
            let pairs = atom.Arguments.Zip(fact).Where(pair => char.IsUpper(pair.First[0])).Distinct().ToArray()
            where pairs.DistinctBy(pair => pair.First).Count() == pairs.Length
            select binding.SetItems(pairs.ToDictionary());

        return atom.IsNegated ? bindings.FindAll(binding => !Matches(binding).Any()) : [.. bindings.SelectMany(Matches)];
    }
}

/// <summary>A random stratified program, and its answer by naive evaluation.</summary>
internal sealed class ModelProgram
{
    private readonly Random _random;
    private readonly ModelPath[] _paths;
    private readonly List<ModelRule[]> _strata = [];

    public ModelProgram(int seed)
    {
        _random = new Random(seed);
        var (a, b, any) = (ModelPath.Step("a"), ModelPath.Step("b"), ModelPath.Step("_", ModelPath.IsPlain));
        _paths = [a, a.Or(b), a.Or(b), any, any, any, .. Generators.Path.Take(2, seed)];
        List<string> lower = [];
        foreach (var names in (string[][])[["e"], Pick<string[]>(["p"], ["p", "q"]), ["r"]])
        {
            _strata.Add(
                [.. names.SelectMany(name =>
                    Enumerable.Range(0, _random.Next(1, 4)).Select(at => RuleFor(name, at == 0 ? [] : names, [.. lower])))]);
            lower.AddRange(names);
            if (names is not ["p", ..]) continue;
            _strata.Add([new ModelRule("n", ["X", "Y"], [ModelAtom.Of("p", "X", "Y")]) { Counts = true }]);
        }
        string[] asked = Pick<string[]>(["X", "Y"], [Constant(), "Y"], ["X", Constant()], [Constant(), "Y"]);
        var predicate = asked[1] == "Y" ? Pick("r", "r", "p", "n") : Pick("r", "p");
        _strata.Add([new ModelRule("goal", asked, [ModelAtom.Of(predicate, asked)])]);
        Text = string.Join('\n', _strata.SelectMany(rules => rules, (_, rule) => rule.Text))
            + "\n?- goal(_X, _Y), Row = concat(id(_X), \" \", id(_Y)).";
    }

    public string Text { get; }

    public HashSet<string> RowsIn(ModelGraph graph)
    {
        var facts = _strata.SelectMany(rules => rules).Select(rule => rule.Predicate).Distinct()
            .ToDictionary(name => name, _ => new HashSet<string>());
        foreach (var rules in _strata)
        {
            while (rules.Sum(rule => rule.Derive(graph, facts).ToList().Count(facts[rule.Predicate].Add)) > 0)
            {
            }
        }
        return facts["goal"];
    }

    private T Pick<T>(params T[] options) => options[_random.Next(options.Length)];

    private string Constant() => $"\"{Pick("0", "1", "2", "3", "4", "d0.xml", "j0.json")}\"";

    private ModelRule RuleFor(string name, string[] own, string[] lower)
    {
        ModelAtom Link(string from, string to, string[] predicates)
        {
            if (_random.Next(6) == 0) (from, to) = (to, from);
            return predicates is [] || _random.Next(4) == 0
                ? ModelAtom.Walk(from, Pick(_paths), to)
                : ModelAtom.Of(Pick(predicates), from, to);
        }

        if (own is not [] && _random.Next(12) == 0) return new ModelRule(name, [Constant(), Constant()], []);
        List<ModelAtom> body = (own is [] ? _random.Next(6) : 5 + _random.Next(4)) switch
        {
            0 => [ModelAtom.Doc("X"), Link("X", "Y", lower)],
            1 =>
            [
                Link("X", "Z", lower),
                ModelAtom.Val("Z", "T"),
                ModelAtom.Walk("W", ModelPath.Step("c"), "Y"),
                ModelAtom.Val("Y", "T"),
            ],
            < 5 => [Link("X", "Y", lower)],
            5 => [Link("X", "Z", own), Link("Z", "Y", own)],
            6 => [Link("X", "Z", own), Link("Z", "Y", lower)],
            7 => [Link("X", "Z", lower), Link("Z", "Y", own)],
            _ => [ModelAtom.Walk("Z", _paths[0], "X"), Link("Z", "W", own), ModelAtom.Walk("W", _paths[0], "Y")],
        };
        var (one, other) = (Pick("X", "Y"), Pick("X", "Y", "_", "_", Constant()));
        if (_random.Next(4) == 0) body.Add(Link(one, other, lower).Negated());
        else if (_random.Next(8) == 0) body.Add(Link(one, other, [.. lower, .. own]));
        return new ModelRule(name, ["X", "Y"], [.. body]) { Unequal = _random.Next(6) == 0 ? ("X", "Y") : null };
    }
}
