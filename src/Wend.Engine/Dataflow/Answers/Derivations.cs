using System.Buffers;
using System.Text;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Values;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>
/// Picks, of all the ways to derive a fact, one of least height. No fact then rests on itself. It looks only at the facts that
/// the rows can rest on, and spells only those that they do.
/// </summary>
internal sealed class Derivations
{
    private const int BytesPerPremise = 100;

    private readonly ILookup<string, Reason> _reasons;
    private readonly Func<string, Relation?> _relationOf;
    private readonly Workspace _workspace;
    private readonly Spelling _spelling;
    private readonly Dictionary<string, FactTable> _tables = [];

    public Derivations(Reason[] reasons, Func<string, Relation?> relationOf, NodeFacts data, Workspace workspace)
    {
        _reasons = reasons.ToLookup(reason => Versions.OriginalOf(reason.Rule.Head.Predicate));
        (_relationOf, _workspace) = (relationOf, workspace);
        _spelling = new Spelling(relationOf(Results.Names)?.Rows, data, workspace.Symbols);
    }

    /// <summary>By the label of each clause that fires, as it is spelt, those of the clauses that it has beaten.</summary>
    private ILookup<string, string> Victories => field ??= _reasons.SelectMany(reasons => reasons)
        .Where(reason => Reason.IsVictory(reason.Rule)).SelectMany(VictoriesOf)
        .Distinct().OrderBy(victory => victory.Loser, StringComparer.Ordinal)
        .ToLookup(victory => victory.Winner, victory => victory.Loser);

    /// <summary>
    /// Writes a list of steps, each followed by its premises one level deeper. A fact is explained only the first time.
    /// </summary>
    public void Write(long[] solution, ArrayBufferWriter<byte> output)
    {
        var root = FactOf(Builtins.Answer, solution);
        Measure(root);

        List<(int Depth, string Text, Rule? Rule)> steps = [];
        HashSet<Fact> explained = [];
        for (Stack<(Premise Premise, int Depth)> pending = new([(new Premise("", root), 0)]); pending.TryPop(out var next);)
        {
            Budget.Checkpoint();
            var (text, fact) = next.Premise;
            var chosen = fact is null ? null : fact.Chosen ??= Choose(fact);
            var isHidden = fact is not null && (fact.Predicate[0] == '$' || FreshNames.IsMadeUp(fact.Predicate));

            // A query's name for a stored predicate says only what its premise does.
            isHidden |= chosen is { Rule.Line: 0, Premises: [var only] } && only.Text == text;
            if (!isHidden) steps.Add((next.Depth, text, chosen?.Rule));
            if (fact is null) steps.AddRange(Victories[text].Select(loser => (next.Depth + 1, $"beats {loser}", (Rule?)null)));
            if (chosen is null || !explained.Add(fact!)) continue;

            foreach (var premise in Enumerable.Reverse(chosen.Premises)) pending.Push((premise, next.Depth + (isHidden ? 0 : 1)));
        }
        output.WriteList(steps, step => WriteStep(step.Depth, step.Text, step.Rule, output));
    }

    private static void WriteStep(int depth, string text, Rule? rule, ArrayBufferWriter<byte> output)
    {
        LargeValues.CheckGrowing(2L * output.WrittenCount);
        Encoding.UTF8.GetBytes($"{{\"depth\":{depth},\"fact\":", output);
        output.WriteString(text);
        if (rule is { Line: > 0 }) Encoding.UTF8.GetBytes($",\"line\":{rule.Line}", output);
        if (rule?.Source is { } source)
        {
            output.Write(",\"source\":"u8);
            output.WriteString(source);
        }
        output.Write("}"u8);
    }

    private IEnumerable<(string Winner, string Loser)> VictoriesOf(Reason reason)
    {
        if (_relationOf(reason.Ways.Predicate)?.Rows is not { } rows) return [];
        var ways = new Ways(reason, rows, _workspace.Symbols);
        string LabelAt(int row, ClauseState state) => _spelling.Of(
            reason.Rule.Body.OfType<PredicateGoal>().First(atom => atom.About?.State == state),
            value => ways.ValueOf(value, row));
        return Enumerable.Range(0, rows.Count)
            .Select(row => (LabelAt(row, ClauseState.Fires), LabelAt(row, ClauseState.MayApply)));
    }

    private Fact FactOf(string predicate, long[] arguments)
    {
        var original = Versions.OriginalOf(predicate);
        if (!_tables.TryGetValue(original, out var table)) _tables[original] = table = Index(original, arguments.Length);

        var number = table.Arguments.Add(arguments);
        RowSet.Grow(ref table.Facts, number, _workspace.Budget);
        RowSet.Grow(ref table.LastWays, number, _workspace.Budget);
        return table.Facts[number] ??= new Fact(original, table, number);
    }

    private FactTable Index(string predicate, int arity)
    {
        var (table, arguments) = (new FactTable(new RowSet(arity, _workspace.Budget)), new long[arity]);
        foreach (var reason in _reasons[predicate])
        {
            if (_relationOf(reason.Ways.Predicate)?.Rows is not { } rows) continue;

            var ways = new Ways(reason, rows, _workspace.Symbols);
            var head = ways.ReaderOf(reason.Rule.Head);
            _workspace.Budget.Charge(32L * rows.Count);
            for (var row = 0; row < rows.Count; row++)
            {
                head(row, arguments);
                var number = table.Arguments.Add(arguments);
                RowSet.Grow(ref table.LastWays, number, _workspace.Budget);
                table.Ways.Add((ways, row, table.LastWays[number]));
                table.LastWays[number] = table.Ways.Count;
            }
        }
        return table;
    }

    // Knuth's generalisation of Dijkstra's search: a way is complete once all its facts have heights, and the lowest goes first.
    private void Measure(Fact root)
    {
        PriorityQueue<Fact, int> complete = new();
        foreach (var fact in Explore(root))
        {
            if (fact.Ways is []) complete.Enqueue(fact, 0);
            foreach (var way in fact.Ways!)
            {
                foreach (var premise in way.Facts.Where(premise => premise.Height is null))
                {
                    premise.Users.Add(way);
                    way.MissingCount++;
                }
                if (way.MissingCount == 0) complete.Enqueue(fact, way.Height!.Value);
            }
        }

        while (complete.TryDequeue(out var fact, out var height))
        {
            Budget.Checkpoint();
            if (fact.Height is not null) continue;

            fact.Height = height;
            foreach (var way in fact.Users)
            {
                if (--way.MissingCount == 0 && way.Head.Height is null) complete.Enqueue(way.Head, way.Height!.Value);
            }
        }
    }

    /// <summary>Lists the ways of a fact and of all that it can rest on, and returns the facts that had none listed.</summary>
    private List<Fact> Explore(Fact root)
    {
        List<Fact> explored = [];
        for (Stack<Fact> pending = new([root]); pending.TryPop(out var fact);)
        {
            if (fact.Ways is not null) continue;

            fact.Ways = WaysOf(fact);
            explored.Add(fact);
            foreach (var premise in fact.Ways.SelectMany(way => way.Facts)) pending.Push(premise);
        }
        return explored;
    }

    private List<Way> WaysOf(Fact fact)
    {
        List<Way> all = [];
        for (var next = fact.Table.LastWays[fact.Number]; next > 0;)
        {
            (var ways, var row, next) = fact.Table.Ways[next - 1];
            _workspace.Budget.Charge(BytesPerPremise * (1L + ways.Derived.Length));

            // An aggregate has one way, which rests on all its shares.
            if (ways.Rule.Reduction is null || all is []) all.Add(new Way(fact, ways.Rule));
            all[^1].Rows.Add((ways, row));
            all[^1].Facts.AddRange(ways.Derived.Select(atom => FactOf(atom.Predicate, ways.ArgumentsOf(atom, row))));
        }
        return all;
    }

    // By text among those of least height, so that the choice does not depend on the sites.
    private Derivation? Choose(Fact fact) => fact.Ways!.Where(way => way.Height == fact.Height)
        .Select(way => new Derivation(way.Rule, PremisesOf(way)))
        .OrderBy(derivation => derivation.Rule.Line)
        .ThenBy(derivation => string.Join('\n', derivation.Premises.Select(premise => premise.Text)), StringComparer.Ordinal)
        .FirstOrDefault();

    private Premise[] PremisesOf(Way way)
    {
        var premises =
            from recorded in way.Rows
            from goal in way.Rule.Body.Where(Reason.IsPremise)
            let fact = goal is PredicateGoal atom && Ways.IsDerived(atom)
                ? FactOf(atom.Predicate, recorded.Ways.ArgumentsOf(atom, recorded.Row))
                : null
            select new Premise(_spelling.Of(goal, value => recorded.Ways.ValueOf(value, recorded.Row)), fact);
        return [.. way.Rule.Reduction is null ? premises : premises.OrderBy(premise => premise.Text, StringComparer.Ordinal)];
    }

    private sealed record Premise(string Text, Fact? Fact);

    private sealed record Derivation(Rule Rule, Premise[] Premises);

    /// <summary>The facts of one predicate that have ways, or are asked for.</summary>
    private sealed class FactTable(RowSet arguments)
    {
        public Fact?[] Facts = [];

        /// <summary>By fact, the number from 1 of its last way, which has that of the one before.</summary>
        public int[] LastWays = [];

        public RowSet Arguments => arguments;

        public List<(Ways Ways, int Row, int Before)> Ways { get; } = [];
    }

    private sealed class Fact(string predicate, FactTable table, int number)
    {
        public string Predicate => predicate;

        public FactTable Table => table;

        public int Number => number;

        /// <summary>Null until it is explored. An aggregate of nothing has none, and needs none.</summary>
        public List<Way>? Ways { get; set; }

        public List<Way> Users { get; } = [];

        public int? Height { get; set; }

        public Derivation? Chosen { get; set; }
    }

    private sealed class Way(Fact head, Rule rule)
    {
        public Fact Head => head;

        public Rule Rule => rule;

        public List<(Ways Ways, int Row)> Rows { get; } = [];

        public List<Fact> Facts { get; } = [];

        public int MissingCount { get; set; }

        /// <summary>Null while one of its facts has none.</summary>
        public int? Height => MissingCount > 0 ? null : 1 + (Facts.Max(fact => fact.Height) ?? 0);
    }
}
