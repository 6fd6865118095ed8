using Wend.Graph.Budgets;

namespace Wend.Languages.Select;

/// <summary>Where a query's nodes come from, and so what the sites must tell of each atom.</summary>
internal static class NodeSources
{
    /// <summary>The atoms whose nodes can be among a term's values.</summary>
    public static IEnumerable<Atom> Of(Term term)
    {
        // Variables share their sources, so there can be exponentially many ways to one term.
        HashSet<Term> seen = [term];
        for (Queue<Term> pending = new(seen); pending.TryDequeue(out var next);)
        {
            Budget.Checkpoint();
            if (next is AtomTerm path) yield return path.Atom;
            foreach (var source in PassedOnBy(next).Where(seen.Add)) pending.Enqueue(source);
        }
    }

    /// <summary>Every atom of a query, each after its parent, with what is wanted of it.</summary>
    public static List<Atom> Survey(Selection query)
    {
        List<Atom> atoms = [];
        Visit(query);
        WantRows(query);
        return [.. atoms.Distinct()];

        void Visit(Term term)
        {
            foreach (var part in term.Parts) Visit(part);
            if (term is AtomTerm path) atoms.Add(path.Atom);
            if (term is EdgeLabels labels) labels.Atom.Wanted |= Wanted.EdgeLabels;
            if (term is Construction made) Want(made.Parts, Wanted.Cell);
            if (term is Selection inner) WantOf(inner);
            if (term is not Call { Name: not "," } call) return;
            foreach (var (at, argument) in call.Arguments.Index()) Want([argument], Functions.WantedBy(call, at));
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
        foreach (var atom in terms.SelectMany(Of)) atom.Wanted |= wanted;
    }
}
