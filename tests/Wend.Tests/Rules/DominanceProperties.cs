using System.Text.Json;

namespace Wend.Tests.Rules;

/// <summary>Holds random ground programs against the grounded extension of their derivation trees.</summary>
public class DominanceProperties
{
    private const int ClauseCount = 7;
    private const int AtomCount = 5;

    // The clauses are documents, so that one recursion has them all.
    private const string Interpreter = """
        holds("-1").
        [c(N)] holds(H) :- doc(C), C {name = N, head = H, first = A, second = B}, holds(A), holds(B).
        [c(N)] > [c(M)] :- doc(C), C {name = N, beats = M}.
        said(H) :- holds(H), H != "-1".
        said(concat("?", N)) :- undecided [c(N)].
        ?- said(Row).
        """;

    public static TheoryData<int> SiteCounts => [1, 3, 5];

    [Theory, MemberData(nameof(SiteCounts))]
    public void A_program_in_the_data_has_its_grounded_extension_as_a_query_and_as_a_view(int siteCount)
    {
        var (random, clauses) = (new Random(siteCount), new Dictionary<int, Clause>());
        var follower = new Follower(new LocalSites(siteCount), Interpreter);
        var tieCount = 0;
        for (var step = 0; step < 80; step++)
        {
            var clause = Clause.Of(random.Next(ClauseCount), random);
            clauses[clause.Name] = clause;
            var expected = MeaningOf([.. clauses.Values]);

            Assert.Equal(expected, follower.RowsAfter(($"{clause.Name}.json", clause.Json)));
            tieCount += expected.Count(row => row[0] == '?');
        }
        Assert.InRange(tieCount, 10, int.MaxValue);
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void A_written_program_has_it_whichever_of_its_clauses_the_data_turn_on(int siteCount)
    {
        var random = new Random(10 + siteCount);
        for (var number = 0; number < 8; number++)
        {
            Clause[] clauses = [.. Enumerable.Range(0, ClauseCount).Select(name => Clause.Of(name, random))];
            var atoms = Enumerable.Range(0, AtomCount)
                .Select(atom => $"p{atom}(X) :- p{atom}(X). said(\"{atom}\") :- p{atom}(_).\n");
            var program = string.Concat(clauses.Select(clause => clause.Text).Concat(atoms)) + "?- said(Row).";
            var follower = new Follower(new LocalSites(siteCount), program);
            for (var step = 0; step < 4; step++)
            {
                var on = Array.FindAll(clauses, _ => random.Next(5) > 0);
                var switches = clauses.Select(clause =>
                    ($"{clause.Name}.json", on.Contains(clause) ? $$"""{"on": {{clause.Name}}}""" : null));

                Assert.True(MeaningOf(on).SequenceEqual(follower.RowsAfter([.. switches])), program);
            }
        }
    }

    /// <summary>The atoms that hold, and the clauses that are undecided. A tree is its root and its set of clauses.</summary>
    private static string[] MeaningOf(Clause[] clauses)
    {
        HashSet<(Clause Root, int Used)> trees = [];
        IEnumerable<int> UsesFor(int atom) =>
            atom < 0 ? [0] : trees.Where(tree => tree.Root.Head == atom).Select(tree => tree.Used);
        for (var count = -1; count < trees.Count;)
        {
            count = trees.Count;
            trees.UnionWith([..
                from clause in clauses
                from first in UsesFor(clause.First)
                from second in UsesFor(clause.Second)
                select (clause, first | second | (1 << clause.Name))]);
        }

        static bool Attacks(Clause root, int used) => root.Beats.Any(name => (used & (1 << name)) != 0);
        HashSet<Clause> accepted = [];
        bool IsAttacked(int used) => accepted.Any(root => Attacks(root, used));
        for (var count = -1; count < accepted.Count;)
        {
            count = accepted.Count;
            var standing = trees.Where(tree => !IsAttacked(tree.Used)).Select(tree => tree.Root).ToHashSet();
            var defended = trees.Where(tree => !standing.Any(root => Attacks(root, tree.Used)));
            accepted.UnionWith(defended.Select(tree => tree.Root));
        }

        var undecided = trees.Where(tree => !IsAttacked(tree.Used)).Select(tree => tree.Root).Except(accepted);
        var rows = accepted.Select(clause => $"{clause.Head}").Concat(undecided.Select(clause => $"?{clause.Name}"));
        return [.. rows.Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>The atom -1 always holds.</summary>
    private sealed record Clause(int Name, int Head, int First, int Second, int[] Beats)
    {
        public string Json => JsonSerializer.Serialize(new { Name, Head, First, Second, Beats }, JsonSerializerOptions.Web);

        public string Text => $"[c{Name}] p{Head}(1) :- _ {{on = {Name}}}{AtomOf(First)}{AtomOf(Second)}.\n"
            + $"said(\"?{Name}\") :- undecided [c{Name}].\n"
            + string.Concat(Beats.Select(other => $"[c{Name}] > [c{other}].\n"));

        public static Clause Of(int name, Random random)
        {
            int Premise() => random.Next(3) == 0 ? random.Next(AtomCount) : -1;
            int[] beats = [.. Enumerable.Range(0, ClauseCount).Where(_ => random.Next(6) == 0)];
            return new Clause(name, random.Next(AtomCount), Premise(), Premise(), beats);
        }

        private static string AtomOf(int atom) => atom < 0 ? "" : $", p{atom}(1)";
    }
}
