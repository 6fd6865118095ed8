using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Reading;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Local;

namespace Wend.Cli.Commands;

internal sealed class ExplainCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly Option<bool> _analyse;
    private readonly Option<bool> _resultDtd;
    private readonly DataOptions _data;
    private readonly LimitOptions _limits;

    public ExplainCommand(Terminal terminal)
        : base(
            "explain", "Show a query's plan, automata and strategy.", "wend explain '(_*.a.@href=>)*[html]'",
            "wend explain '//book[@year > 1995]/title' bib.xml --analyse",
            "wend explain 'select B.title, n: count(B.author) from bib.book B' --result-dtd")
    {
        _terminal = terminal;
        _query = new QueryOptions(this);
        _analyse = this.AddOption<bool>("--analyse", null, "Also run it, and show estimated beside actual figures");
        _analyse.Aliases.Add("--analyze");
        _resultDtd = this.AddOption<bool>("--result-dtd", null, "Instead, print a DTD that its --output xml is valid against");
        _data = new DataOptions(this, terminal);
        _data.Database.OfferAttaching(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var query = _query.Read(parsed, _data.NamesFor(_query.Paths(parsed), parsed), _terminal);
        var plan = Programs.Compile(QueryRunner.SpecOf(query, _limits.Read(parsed)), _data.Database.Settings(parsed).Attached);
        if (parsed.GetValue(_resultDtd))
        {
            var lines = ResultDtd.LinesOf(RowTypes.Of(plan)) ?? await DtdOfAnswerAsync(query, parsed, cancellation);
            _terminal.PrintExactly(string.Join('\n', lines));
            return;
        }

        var sites = await SitesByProcessAsync(parsed, cancellation);
        var choice = StrategyChoice.For(plan.Spec.Strategy, sites);
        foreach (var line in plan.Explain()) _terminal.Print(line);
        _terminal.Print(
            $"strategy: {choice.First.ToString().ToLowerInvariant()}, {sites.Sum(own => own.Length)} sites ({choice.Reason})");
        if (!parsed.GetValue(_analyse)) return;

        await using var data = await _data.OpenAsync(_query.Paths(parsed), parsed, plan.Spec.Limits, () => { }, cancellation);
        var summary = await data.Query(query with { Count = true, Analyse = true }).CompleteAsync(cancellation);
        _terminal.Print("as run:");
        foreach (var line in summary.Analysis ?? []) _terminal.Print("  " + line);
        _terminal.Print("  " + QueryCommand.Describe(summary));
    }

    private async Task<IEnumerable<string>> DtdOfAnswerAsync(Query query, ParseResult parsed, CancellationToken cancellation)
    {
        const string Cause = "the rows have labels that come from the data, as those of a copy do";
        if (_query.Paths(parsed) is [] && !_data.Database.IsNamedOrThere(parsed))
        {
            throw ProblemException.BadInput($"{Cause}, so no DTD fits them all; give the data, for one that fits its answer");
        }
        var limits = _limits.Read(parsed);
        await using var data = await _data.OpenAsync(_query.Paths(parsed), parsed, limits, () => { }, cancellation);
        using var xml = new MemoryStream();
        await RowPrinter.PrintAsync(data.Query(query), new XmlRowWriter(xml), cancellation);

        var answer = new Workbench(new DatabaseSettings { Limits = limits });
        var source = new SourcePut("rows.xml", () => new MemoryStream(xml.ToArray()));
        await answer.LoadAsync(new WriteBatch { Put = [source] }, cancellation);
        var rows = await answer.Query(new Query("infer dtd") { Language = QueryLanguage.Schema }).ToListAsync(cancellation);
        _terminal.Warn($"{Cause}, so this DTD is only of the answer on this data");
        return rows.Select(row => row["text"]!);
    }

    // The plan depends on the query alone, so only a database that is named is asked where its sites are.
    private async Task<int[][]> SitesByProcessAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (_query.Paths(parsed).Length > 0 || !_data.Database.IsNamed(parsed))
        {
            return [[.. Enumerable.Range(0, _data.Database.Settings(parsed).Sites ?? SiteLayout.UsualSites)]];
        }
        await using var database = await _data.Database.OpenAsync(parsed, cancellation);
        var cluster = await database.DescribeAsync(cancellation);
        return [.. cluster.Sites.GroupBy(site => site.Member, site => site.Site, (_, own) => own.ToArray())];
    }
}
