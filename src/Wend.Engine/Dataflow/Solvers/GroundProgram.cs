using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Solvers;

/// <summary>An atom of a rule whose instances are facts: its predicate by number, and how many columns it takes.</summary>
internal readonly record struct GroundAtom(int Predicate, int Arity, bool IsNegated);

/// <param name="Atoms">The head, and then the atoms that are recursive with it, as their arguments lie in a fact.</param>
/// <param name="IsDoubtful">Whether its instances may rest on something else that is undecided.</param>
internal sealed record GroundRule(GroundAtom[] Atoms, bool IsDoubtful);

/// <summary>
/// Solves a recursion through negation from the instances of its rules, one input for each. For each atom of a negated predicate
/// that is not false, it gives a fact: the predicate's number, 1 if the atom is true or else 0, and its arguments.
/// </summary>
/// <param name="rules">By input.</param>
/// <param name="mostArguments">Arguments are filled up to so many with zeros.</param>
internal sealed class GroundProgram(GroundRule[] rules, int mostArguments) : ISolver
{
    private const int BytesPerLiteral = 40;

    public void Solve(Relation[] inputs, Action<ReadOnlySpan<long>> output, Symbols symbols, QueryBudget budget)
    {
        var (atoms, model, row) = (new RowSet(2 + mostArguments, budget), new WellFoundedModel(), new long[2 + mostArguments]);
        List<int> positive = [], negative = [];
        foreach (var (rule, instances) in rules.Zip(inputs))
        {
            foreach (var number in instances.Facts)
            {
                budget.Charge(BytesPerLiteral * rule.Atoms.Length);
                var arguments = instances.Rows[number];
                foreach (var atom in rule.Atoms)
                {
                    Array.Fill(row, Symbols.OfWhole(0));
                    row[0] = Symbols.OfWhole(atom.Predicate);
                    arguments[..atom.Arity].CopyTo(row.AsSpan(2));
                    arguments = arguments[atom.Arity..];
                    (atom.IsNegated ? negative : positive).Add(atoms.Add(row));
                }
                var head = positive[0];
                positive.RemoveAt(0);
                model.AddRule(head, positive, negative, rule.IsDoubtful);
                positive.Clear();
                negative.Clear();
            }
        }

        var negated = rules.SelectMany(rule => rule.Atoms).Where(atom => atom.IsNegated)
            .Select(atom => Symbols.OfWhole(atom.Predicate)).ToHashSet();
        foreach (var (atom, truth) in model.Solve(atoms.Count).Index())
        {
            if (truth == Truth.False || !negated.Contains(atoms[atom][0])) continue;
            atoms[atom].CopyTo(row);
            row[1] = Symbols.OfWhole(truth == Truth.True ? 1 : 0);
            output(row);
        }
    }
}
