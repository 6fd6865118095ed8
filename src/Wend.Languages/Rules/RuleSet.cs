using System.Collections.Immutable;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>The goal. The arguments of <see cref="Builtins.Answer"/> are its sort keys, its variables, and any object.</summary>
/// <param name="Columns">The names of the variables, or null if a row is the object.</param>
/// <param name="Orders">For each sort key.</param>
/// <param name="Arity">The number of arguments.</param>
internal sealed record Question(string[]? Columns, SortOrder[] Orders, int Arity);

/// <summary>A program as plain, safe rules.</summary>
/// <param name="Rules">The rules.</param>
/// <param name="Question">Null if it has no goal.</param>
/// <param name="Mentions">The names and labels that it asks for.</param>
internal sealed record RuleSet(List<Rule> Rules, Question? Question, PathQuery Mentions)
{
    /// <summary>The written predicates, with the sorts of their arguments.</summary>
    public IReadOnlyDictionary<string, Sort[]> Predicates { get; private init; } = new Dictionary<string, Sort[]>();

    /// <summary>The first use of each predicate that it leaves to stored programs.</summary>
    public PredicateGoal[] Borrowed { get; private init; } = [];

    /// <summary>The names of the documents that it exports.</summary>
    public string[] ExportedDocuments { get; private init; } = [];

    /// <summary>The predicates that it exports.</summary>
    public string[] ExportedLabels { get; private init; } = [];

    /// <param name="text">The program.</param>
    /// <param name="prefixes">For IRIs.</param>
    /// <param name="fresh">Makes up names.</param>
    /// <param name="stored">The predicates of the stored programs, or null if those are not known yet.</param>
    /// <exception cref="ProblemException">The text is malformed, unsafe or over a limit.</exception>
    public static RuleSet Parse(
        QueryText text, IReadOnlyDictionary<string, string> prefixes, FreshNames fresh,
        IReadOnlyDictionary<string, Sort[]>? stored)
    {
        text.HasComments = true;
        var paths = new PathParser(text, prefixes);
        return Of(new RuleParser(text, paths, fresh).ParseProgram(), text, paths, fresh, stored);
    }

    /// <summary>
    /// The same with another goal, which has a row with the <c>name</c> and <c>content</c> of each exported document.
    /// </summary>
    public static RuleSet ParseExports(QueryText text, FreshNames fresh)
    {
        text.HasComments = true;
        var paths = new PathParser(text, ImmutableDictionary<string, string>.Empty);
        var written = new RuleParser(text, paths, fresh).ParseProgram();
        var (end, name) = (text.Whole.Length, fresh.NextVariable());
        var document = new Applied(Builtins.Export, name);
        HeadMember Member(string label, Expression value) => new(end, MemberKind.Node, Fixed.Of(label), value, []);

        // A document is there even if its rules find nothing.
        var empty = ExportsIn(written).Select(head => new WrittenRule(end, head, [], [], []));
        HeadMember[] row = [Member("name", name), Member("content", document)];
        var goal = new WrittenRule(end, null, row, [new WrittenGoal(document)], []);
        var others = written.Where(rule => rule is not { Head: null, Implied: null, ExportedLabel: null });
        return Of([.. others, .. empty, goal], text, paths, fresh, new Dictionary<string, Sort[]>());
    }

    /// <summary>The same for rules that are already parsed, in the order of the text.</summary>
    public static RuleSet Of(
        List<WrittenRule> written, QueryText text, PathParser paths, FreshNames fresh,
        IReadOnlyDictionary<string, Sort[]>? stored)
    {
        written = Dominance.Expand(written, text, fresh);
        var program = new Lowering(text, paths, fresh, written) { Line = 1 };
        var (question, counted) = ((Question?)null, 0);
        foreach (var rule in written)
        {
            program.Line += text.Whole.AsSpan(counted..(counted = rule.Offset)).Count('\n');
            Heads HeadsOf() => new(program, new Body(program, rule.Body));
            if (rule.ExportedLabel is not null) continue;
            if (rule.Case is not null) program.Maps.AddCase(rule, program);
            else if (rule.Table is { } table) program.AddOutside(rule.Head!, table);
            else if (rule.Implied is not null) program.SourceViews.AddDescription(rule, program);
            else if (rule.Fused is not null) program.SourceViews.AddFusion(rule, program);
            else if (rule.Head is not null) HeadsOf().AddRule(rule.Head, rule.Members);
            else if (question is null) question = HeadsOf().AddGoal(rule);
            else throw text.Error("a program has only one goal", rule.Offset);
        }
        program.Maps.Finish(program);
        program.SourceViews.Finish(program);
        paths.RefuseStraySteps("a path");
        var borrowed = CheckPredicates(program.Rules, text, stored);

        var sorts = new Sorts(program.Rules, borrowed.Select(atom => (atom.Predicate, stored?[atom.Predicate] ?? [])));
        var coercion = new Coercion(sorts, fresh);
        var rules = program.Rules.ConvertAll(coercion.Apply);
        foreach (var rule in rules) CheckLength(rule, text.Limits);
        string[] names = [.. paths.Starts.Select(start => start.Start.Name).Union(coercion.ExpectedNames)];
        var mentions = new PathQuery(PathExpression.Empty, [.. names], [.. paths.SoughtLabels.Distinct()]);
        var defined = rules.Select(rule => rule.Head)
            .Where(head => head.Predicate[0] != '$' && !FreshNames.IsMadeUp(head.Predicate));
        var predicates = defined.DistinctBy(head => head.Predicate).ToDictionary(head => head.Predicate, sorts.Of);
        var labelExports = written.Where(rule => rule.ExportedLabel is not null);
        return new RuleSet(rules, question, mentions with { Written = [.. paths.Written], ReadsPast = paths.ReadsPast })
        {
            Predicates = predicates,
            Borrowed = borrowed,
            ExportedDocuments = [.. ExportsIn(written).Select(head => ((Fixed)head.Arguments[0]).Value.Text).Distinct()],
            ExportedLabels = [.. labelExports.Select(rule => LabelOf(rule, predicates, text))],
        };
    }

    /// <summary>
    /// Evaluation recurses through a body. Heads, negations and conversions add subgoals to those that are written, so a body
    /// may end up several times as long as it can be written.
    /// </summary>
    public static void CheckLength(Rule rule, Limits limits)
    {
        Budget.Checkpoint();
        limits.Check(Limit.QueryDepth, rule.Body.Length / 8);
    }

    private static IEnumerable<Applied> ExportsIn(List<WrittenRule> written) =>
        written.Select(rule => rule.Head).OfType<Applied>().Where(head => head.Function == Builtins.Export);

    private static string LabelOf(WrittenRule export, Dictionary<string, Sort[]> predicates, QueryText text) =>
        predicates.GetValueOrDefault(export.ExportedLabel!) is [_, _]
            ? export.ExportedLabel!
            : throw text.Error($"to be exported, {export.ExportedLabel} needs rules here, for a node and a value", export.Offset);

    private static ProblemException Unknown(PredicateGoal atom, QueryText text) =>
        text.Error($"unknown predicate {atom.Predicate}: no rule or fact defines it", atom.Offset);

    private static PredicateGoal[] CheckPredicates(List<Rule> rules, QueryText text, IReadOnlyDictionary<string, Sort[]>? stored)
    {
        var first = rules.DistinctBy(rule => rule.Head.Predicate).ToDictionary(rule => rule.Head.Predicate);
        PredicateGoal[] atoms = [.. rules.SelectMany(rule => rule.Body.OfType<PredicateGoal>().Prepend(rule.Head))];
        foreach (var atom in atoms.Where(atom => stored is not null || first.ContainsKey(atom.Predicate)))
        {
            var (arity, where) = first.TryGetValue(atom.Predicate, out var defining)
                ? (defining.Head.Arguments.Length, $"on line {defining.Line}")
                : (stored!.GetValueOrDefault(atom.Predicate)?.Length ?? throw Unknown(atom, text), "in its stored program");
            if (arity == atom.Arguments.Length) continue;

            throw text.Error(
                $"{atom.Predicate} has {arity} argument{(arity == 1 ? "" : "s")} {where}, and {atom.Arguments.Length} here",
                atom.Offset);
        }
        return [.. atoms.Where(atom => !first.ContainsKey(atom.Predicate)).DistinctBy(atom => atom.Predicate)];
    }
}
