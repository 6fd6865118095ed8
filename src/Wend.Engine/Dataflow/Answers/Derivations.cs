using System.Buffers;
using System.Text;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>Picks, of all the ways to derive each fact, one of least height. No fact then rests on itself.</summary>
internal sealed class Derivations
{
    public const char DerivedMark = '+';

    private const int BytesPerPremise = 200;

    private readonly Dictionary<string, Derivation> _chosen = [];

    /// <param name="reasons">The facts of <see cref="Outputs.Reasons"/>.</param>
    /// <param name="symbols">Their values.</param>
    /// <param name="budget">Bounds the memory.</param>
    public Derivations(RowSet reasons, Symbols symbols, QueryBudget budget)
    {
        Derivation Read(int number)
        {
            var premises = symbols.TextOf(reasons[number][2]).Split('\n')[1..];
            budget.Charge(BytesPerPremise * (1L + premises.Length));
            return new Derivation(symbols.TextOf(reasons[number][0]), (int)Symbols.WholeOf(reasons[number][1]), premises);
        }

        // In order, so that the choice does not depend on the sites.
        var byKind = Enumerable.Range(0, reasons.Count).Select(Read)
            .OrderBy(reason => reason.Line).ThenBy(reason => string.Concat(reason.Premises), StringComparer.Ordinal)
            .ToLookup(reason => reason.Line == Outputs.ShareLine);
        var aggregates = byKind[true].GroupBy(
            share => share.Fact, (fact, shares) => new Derivation(fact, 0, [.. shares.SelectMany(share => share.Premises)]));
        Choose([.. byKind[false], .. aggregates]);
    }

    /// <summary>
    /// Writes a list of steps, each followed by its premises one level deeper. A fact is explained only the first time.
    /// </summary>
    public void Write(string fact, IBufferWriter<byte> output)
    {
        List<(int Depth, string Fact, int Line)> steps = [];
        HashSet<string> explained = [];
        for (Stack<(string Premise, int Depth)> pending = new([(DerivedMark + fact, 0)]); pending.TryPop(out var next);)
        {
            var derivation = next.Premise[0] == DerivedMark ? _chosen.GetValueOrDefault(next.Premise[1..]) : null;
            var name = next.Premise[1..].Split('(')[0];
            var isHidden = next.Premise[0] == DerivedMark && (name == Builtins.Answer || FreshNames.IsMadeUp(name));
            if (!isHidden) steps.Add((next.Depth, next.Premise[1..], derivation?.Line ?? 0));
            if (derivation is null || !explained.Add(derivation.Fact)) continue;
            for (var at = derivation.Premises.Length - 1; at >= 0; at--)
            {
                pending.Push((derivation.Premises[at], next.Depth + (isHidden ? 0 : 1)));
            }
        }
        output.WriteList(steps, step =>
        {
            Encoding.UTF8.GetBytes($"{{\"depth\":{step.Depth},\"fact\":", output);
            output.WriteString(step.Fact);
            Encoding.UTF8.GetBytes(step.Line == 0 ? "}" : $",\"line\":{step.Line}}}", output);
        });
    }

    private void Choose(Derivation[] all)
    {
        // An aggregate of nothing has no derivation, and needs none.
        HashSet<string> derived = [.. all.Select(derivation => derivation.Fact)];
        var needs = Array.ConvertAll(all, derivation =>
            derivation.Premises.Where(premise => premise[0] == DerivedMark).Select(premise => premise[1..])
                .Where(derived.Contains).Distinct().ToArray());
        var users = needs.SelectMany((facts, at) => facts.Select(fact => (fact, at))).ToLookup(use => use.fact, use => use.at);
        var missing = Array.ConvertAll(needs, facts => facts.Length);
        for (Queue<int> ready = new(Enumerable.Range(0, all.Length).Where(at => missing[at] == 0)); ready.TryDequeue(out var at);)
        {
            if (!_chosen.TryAdd(all[at].Fact, all[at])) continue;
            foreach (var user in users[all[at].Fact].Where(user => --missing[user] == 0)) ready.Enqueue(user);
        }
    }

    private sealed record Derivation(string Fact, int Line, string[] Premises);
}
