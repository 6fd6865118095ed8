using Wend.Graph.Budgets;

namespace Wend.Languages.Select;

/// <summary>Where a query's nodes come from, and so what must be known of them there.</summary>
internal static class NodeSources
{
    /// <summary>The paths whose nodes can be among a term's values.</summary>
    public static IEnumerable<PathTerm> PathsOf(Term term) => SourcesOf(term, passesOn: _ => true).OfType<PathTerm>();

    /// <summary>Notes what is wanted of each term that gives nodes, and returns the query's paths.</summary>
    public static List<PathTerm> Survey(Selection query)
    {
        List<PathTerm> paths = [];
        Visit(query);
        WantRows(query);
        return [.. paths.Distinct()];

        void Visit(Term term)
        {
            foreach (var part in term.Parts) Visit(part);
            if (term is PathTerm path) paths.Add(path);
            if (term is Construction made) Want(made.Parts, Wanted.Cell);
            if (term is Selection inner) WantOf(inner);
            if (term is not Call { Name: not "," } call) return;
            foreach (var (at, argument) in call.Arguments.Index()) Want([argument], Functions.WantedBy(call, at));
        }
    }

    private static IEnumerable<Term> SourcesOf(Term term, Predicate<Term> passesOn)
    {
        // Variables share their sources, so there can be exponentially many ways to one term.
        HashSet<Term> seen = [term];
        for (Queue<Term> pending = new(seen); pending.TryDequeue(out var next);)
        {
            Budget.Checkpoint();
            yield return next;
            if (!passesOn(next)) continue;
            foreach (var source in PassedOnBy(next).Where(seen.Add)) pending.Enqueue(source);
        }
    }

    private static IEnumerable<Term> PassedOnBy(Term term) => term switch
    {
        VariableTerm use => [use.Variable.Source],
        AggregateTerm { Aggregate.Function: "list" } list => [list.Aggregate.Argument],
        Call { Name: "," } list => list.Arguments,
        Call call => Functions.PassedOnBy(call),
        Selection { GivesValues: true } query => query.Blocks.SelectMany(block => block.Items, (_, item) => item.Value),
        _ => [],
    };

    private static void WantOf(Selection query)
    {
        if (!query.GivesValues || query.IsDistinct) WantRows(query);
        foreach (var block in query.Blocks)
        {
            Want(block.Order.Select(key => key.Term), Wanted.Text);
            Want(block.Variables.Where(variable => variable.IsGroupKey).Select(key => key.Source), Wanted.Cell);
            foreach (var (function, argument, isDistinct, _) in block.Aggregates)
            {
                Want(
                    [argument],
                    (function is "count" or "list" ? Wanted.Nothing : Wanted.Text) | (isDistinct ? Wanted.Cell : Wanted.Nothing));
            }
        }
    }

    private static void WantRows(Selection query) =>
        Want(query.Blocks.SelectMany(block => Construction.PartsOf(block.Items)), Wanted.Cell);

    private static void Want(IEnumerable<Term> terms, Wanted wanted)
    {
        // A node is described anew for each use of its variable.
        static bool PassesOn(Term term) => term is not VariableTerm { Variable.IsNode: true };
        foreach (var source in terms.SelectMany(term => SourcesOf(term, PassesOn))) source.Wanted |= wanted;
    }
}
