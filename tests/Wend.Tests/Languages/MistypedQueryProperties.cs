using System.Text.RegularExpressions;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Languages;

/// <summary>Takes the manual's queries, in every language, and drops, repeats or swaps their tokens.</summary>
public partial class MistypedQueryProperties
{
    private const int CaseCount = 1500;

    private static readonly string[] Oddities =
        ["0", "-1", "1e400", "99999999999999999999999999999999", "\"\"", "\"\\ud800\"", "\"bib.xml#/bib[0]\"", "_", "()"];

    [Fact]
    public void A_mistyped_query_is_refused_with_a_reason_or_answered_alike_in_every_way()
    {
        var sites = LocalSites.With(
            [.. ((string[])["bib.xml", "parts.ttl", "site/index.html", "site/about.html", "api/order.json"])
                .Select(name => (name, File.ReadAllText(Path.Join(Repository.Samples, name))))]);
        string[][] queries =
        [
            .. from page in Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md").Order(StringComparer.Ordinal)
               from example in Example().Matches(File.ReadAllText(page))
               select Token().Matches(example.Groups[1].Value).Select(token => token.Value).ToArray(),
        ];

        var (random, answeredCount) = (new Random(1), 0);
        for (var number = 0; number < CaseCount; number++)
        {
            var spec = new QuerySpec(Mistyped(queries[number % queries.Length], random))
            {
                Limits = Limits.Default.With(Limit.Computed, 1000),
            };
            var failure = Record.Exception(() => CheckAnswers(sites, spec));
            Assert.True(failure is null or ProblemException, $"{spec.Text}\n{failure}");
            answeredCount += failure is null ? 1 : 0;
        }
        Assert.InRange(answeredCount, CaseCount / 10, CaseCount);
    }

    private static string Mistyped(string[] tokens, Random random)
    {
        string[] typed = [.. tokens];
        var other = tokens[random.Next(tokens.Length)];
        ref var slip = ref typed[random.Next(typed.Length)];
        slip = random.Next(4) switch { 0 => "", 1 => slip + other, 2 => other, _ => Oddities[random.Next(Oddities.Length)] };
        return string.Concat(typed);
    }

    private static void CheckAnswers(LocalSites sites, QuerySpec spec)
    {
        var rows = sites.Ask(spec).Lines;
        var plain = spec with
        {
            Without = Optimisations.Magic | Optimisations.Shortcut | Optimisations.Indexes,
            Strategy = Strategy.Frontier,
        };
        Assert.Equal(rows.Length, sites.Ask(spec with { CountOnly = true }).Outcome.RowCount);
        Assert.Equal(rows.Order(StringComparer.Ordinal), sites.Ask(plain).Lines.Order(StringComparer.Ordinal));
    }

    [GeneratedRegex("wend query '([^']+)'")]
    private static partial Regex Example();

    [GeneratedRegex("""("[^"]*"|@?\w+|[:?]-|[=-]>|.)\s*""")]
    private static partial Regex Token();
}
