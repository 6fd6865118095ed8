using Wend.Engine.Paths.Queries;
using Wend.Engine.Runtime;
using Wend.Local;

namespace Wend.Tests.Joins;

/// <summary>Queries with linear answers must take linear work, which is counted and not timed.</summary>
public class GrowthTests
{
    private const int Size = 1500;
    private const int MostWorkForEach = 150;

    private static readonly Dictionary<string, (string Name, string Text)> Data = new()
    {
        ["star"] = ("star.edges", Each(at => $"n{at},to,hub\n")),
        ["chain"] = ("chain.edges", Each(at => $"n{at},next,n{at + 1}\n")),
        ["siblings"] = ("r.xml", $"<r>{Each(at => $"<p id='p{at}' n='{at}' kind='k'><l ref='p{(at + 1) % Size}'/></p>")}</r>"),
    };

    public static TheoryData<string, string, int> Cases => new()
    {
        { "star", "?- A {to.^to.to} H.", Size },
        { "star", "?- A {to} M, B {to} M, B {to} H, A != H, B = \"n0\".", Size },
        { "star", "?- A {to} H, _B {to} H.", Size },
        { "chain", "?- X {next+} Y, not _ {next} X.", Size },
        { "siblings", "select A from r R, R.p A where not exists (select B from R.p B where B.l.@ref = A.@id)", 0 },
        { "siblings", "select A, B from r R, R.p A, R.p B where A.@kind = B.@kind and A.@id = B.l.@ref", Size },
        { "star", "select A, count(H.^to) from [to] A, A.to H", Size },
        { "star", "select A from [to] A where exists A.to.^to.to", Size },
        { "chain", "?- X {next+} Y, not Y {next} _.", Size },
        { "siblings", "select A, B from r R, R.p A, R.p B where A.@id = B.l.@ref", Size },
        { "siblings", "?- _ {r} R, R {p} A, R {p} B, A {@id = I}, B {l.@ref = I}.", Size },
        { "siblings", "select P from r.p P where P.@n > avg(P.^p.p.@n)", Size / 2 },
        { "siblings", "select P, n: count(select Q from r.p Q where Q.l.@ref = P.@id) from r.p P", Size },
    };

    [Theory, MemberData(nameof(Cases))]
    [InlineData("chain", "select X, Y from [next] X, X.next+ Y where not exists Y.next", Size)]
    public void A_query_takes_linear_work_in_one_process_and_among_workers(string data, string query, int rowCount)
    {
        var sites = new LocalSites(3).Put(Data[data]);
        foreach (var strategy in (Strategy[])[Strategy.Auto, Strategy.Frontier])
        {
            var answer = sites.Ask(new QuerySpec(query) { Strategy = strategy });

            Assert.Equal(rowCount, answer.Rows.Length);
            Assert.InRange(answer.Outcome.Visited, 1, Size * MostWorkForEach);
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void So_does_the_fill_of_a_view(string data, string query, int rowCount)
    {
        var view = new LocalView(new LocalSites(3).Put(Data[data]), new QuerySpec(query));

        Assert.Equal(rowCount, view.RowCount);
        Assert.InRange(view.Work, 1, Size * MostWorkForEach);
    }

    [Fact]
    public void Each_of_three_workers_makes_about_a_third_of_a_joins_rows()
    {
        var sites = new LocalSites(3).Put(Enumerable.Range(0, Size).SelectMany(id => ((string, string?)[])
        [
            ($"orders/{id}.json", $$$"""{"order": {"customer": "c{{{id}}}"}}"""),
            ($"customers/{id}.xml", $"<customer id='c{id}'/>"),
        ]));
        var program = Programs.Compile(new QuerySpec("select O, C from order O, customer C where O.customer = C.@id"));
        IWorker[] workers = [.. sites.Partitions.Select(partition => program.NewWorker([partition], Repository.Cancellation))];
        int[][] sitesByWorker = [[0], [1], [2]];
        var team = DirectRun.TeamOf(workers, sites.Layout, sitesByWorker, Repository.Cancellation);
        var run = program.NewRun(team, StrategyChoice.For(Strategy.Auto, sitesByWorker), Repository.Cancellation);

        Assert.Equal(Size, run.RunAsync().ToBlockingEnumerable(Repository.Cancellation).Sum(page => page.Count));

        var shares = workers.Select(worker => ((Counted)worker.Handle(new CountAnswer())).Count / (double)Size);
        Assert.All(shares, share => Assert.InRange(share, 0.25, 0.45));
    }

    private static string Each(Func<int, string> item) => string.Concat(Enumerable.Range(0, Size).Select(item));
}
