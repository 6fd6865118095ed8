using Wend.Engine.Runtime;
using Wend.Tests.Model;

namespace Wend.Tests.Rules;

public class RuleProperties
{
    // What the naive evaluator lacks. For these, a view is held against the query run afresh.
    private static readonly string[] Others =
    [
        "t(L, count(Y), sum(Y), min(Y), max(Y), avg(Y)) :- _ {a} X, X {?L} Y. ?- t(L, N, S, Least, Most, Mean).",
        "t(X, list(Y), string(distinct text(Y), \"/\" by Y desc)) :- doc(X), X {_*.b} Y. ?- t(X, L, S).",
        "f(X, first(2, Y)) :- X {_} Y. l(X, last(Y)) :- X {_} Y. n(X, nth(2, Y by Y)) :- X {_} Y. ?- f(X, F), l(X, L), n(X, N).",
        "n(X, nearest(Y, X)) :- X {@id} _, X {^_*._*.c} Y, doc(D), D {_+} X. ?- n(X, Y), I = id(Y), P = position(X).",
        "n(count(D)) :- doc(D), D {_*.c} _. ?- n(N).",
        "d(\"0\", 0). d(Y, N + 1) :- d(X, N), X {a|b} Y, N < 4. least(X, min(N)) :- d(X, N). ?- least(X, N).",
        "o(X) {@at: id(X), kid: o(Y)} :- X {a} Y, doc(D), D {_*} X. ?- doc(D), O = o(D).",
        "o(X) {to: o(Y)} :- X {c} Y, X {b} _, val(X, T), val(Y, U), T < U. ?- {root: o(X), n: 1} :- o(X).",
        "c(X) {b: {text: T}, @...A, ...C} :- X {b = T, @...A, ...C}. ?- c(X) {?L: V}, O = c(X).",
        "?- _ {b: A {@id: _}}, _ {c} B, text(A) = text(B), A != B.",
        "?- X {b} Y, content(Y, P), W = split(text(P), \"0\"), before(X, P).",
        "?- ref(X, L, \"1\"), not X {[a = b]} _.",
    ];

    public static TheoryData<int> SiteCounts => [1, 2, 3, 5, 8];

    [Theory, MemberData(nameof(SiteCounts))]
    public void Every_way_to_run_a_program_equals_naive_evaluation(int siteCount)
    {
        var answeredCount = 0;
        foreach (var (number, sources) in Generators.Sources.Take(40, 900 + siteCount).Index())
        {
            var program = new ModelProgram((1000 * siteCount) + number);
            var sites = new LocalSites(siteCount).Put(sources.Select(source => (source.Name, (string?)source.Text)));
            var expected = program.RowsIn(new ModelGraph(sources));
            foreach (var (at, without) in ((Optimisations[])[0, Optimisations.Magic, Optimisations.Shortcut, (Optimisations)3])
                .Index())
            {
                var spec = new QuerySpec(program.Text) { Without = without, Strategy = (Strategy)((number + at) % 3) };
                Assert.True(
                    expected.SetEquals(sites.Ask(spec).Rows.Select(row => row.Text("Row")!)),
                    $"without {without}:\n{program.Text}");
            }
            answeredCount += expected.Count > 0 ? 1 : 0;
        }
        Assert.InRange(answeredCount, 15, 40);
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void A_view_equals_recomputation(int siteCount)
    {
        var programs = Enumerable.Range(0, 12).Select(number => new ModelProgram((7000 * siteCount) + number))
            .ToDictionary(program => program.Text);
        var specs = programs.Keys.Select((text, at) => new QuerySpec(text) { Without = (Optimisations)(at % 4) })
            .Concat(Others.Select(text => new QuerySpec(text)));
        var step = 0;

        RandomViews.Follow(siteCount, specs, (spec, graph, answer) => Assert.True(
            ++step % 5 > 0
                || programs.GetValueOrDefault(spec.Text)?.RowsIn(graph)
                .SetEquals(answer.Rows.Select(row => row.Text("Row")!)) != false,
            spec.Text));
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void A_path_atom_holds_for_the_pairs_of_the_path(int siteCount)
    {
        foreach (var (sources, path) in Generators.Sources.Take(60, siteCount).Zip(Generators.Path.Take(60, 50 + siteCount)))
        {
            var sites = new LocalSites(siteCount).Put(sources.Select(source => (source.Name, (string?)source.Text)));
            var expected = ModelAtom.Walk("X", path, "Y").FactsIn(new ModelGraph(sources), [])
                .Select(pair => $"{pair[0]} {pair[1]}").ToHashSet();
            var walked =
                new QuerySpec($"?- _X {{{path.Text}}} _Y, Row = concat(id(_X), ' ', id(_Y)).") { Strategy = Strategy.Frontier };
            var whole = new QuerySpec($"?- X {{{path.Text}}} Y.");

            Assert.True(expected.SetEquals(sites.Ask(walked).Rows.Select(row => row.Text("Row")!)), path.Text);
            Assert.True(
                sites.Ask(whole).Lines.SequenceEqual(sites.Ask(whole with { Without = Optimisations.Shortcut }).Lines),
                path.Text);
            Assert.Equal(expected.Count, sites.Ask(whole with { CountOnly = true }).Outcome.RowCount);
        }
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void A_derived_label_is_followed_like_the_path_that_defines_it(int siteCount)
    {
        var defined = Generators.Path.Take(2, 80 + siteCount).Select(path => path.Text).Append("_*.(@href|$ref)->").ToArray();
        var program = string.Concat(defined.Select((path, at) => $"d{at}(X, Y) :- X {{{path}}} Y.\n"))
            + "same(X, Y) :- _ {c} X, _ {b} Y, val(X, T), val(Y, T).";
        string[] queries =
        [
            "d0+", "_.d1.^d0", "(d2|a)+[^d2]", "_*.a[not d2.b]", "_*.same.(a|^_)*.^same",
            "select X, n: count(X.d2+), X.^d1 from _.b X",
            "?- doc(D), D {_*.d2+[d0 or not same]} Y.",
        ];
        var (sites, specs) =
            ((LocalSites?)null, queries.Select(text => new QuerySpec(text)).Append(new QuerySpec("d2.d0?") { Pairs = true }));

        RandomViews.Follow(siteCount, specs, start: own => sites = own.Put(("own.rules", program)), check: (spec, _, answer) =>
        {
            if (spec.Text.Contains("same", StringComparison.Ordinal) || spec.Text.StartsWith("select", StringComparison.Ordinal))
            {
                return;
            }
            var spelt = defined.Index()
                .Aggregate(spec.Text, (text, path) => text.Replace($"d{path.Index}", $"({path.Item.Replace("d", "\0")})"));
            Assert.Equal(sites!.Ask(spec with { Text = spelt.Replace("\0", "d") }).Lines.Order(), answer.Lines.Order());
        });
    }
}
