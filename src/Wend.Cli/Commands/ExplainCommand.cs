using System.CommandLine;
using Wend.Cluster.Queries;
using Wend.Engine.Planning;

namespace Wend.Cli.Commands;

internal sealed class ExplainCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly SiteOption _sites;
    private readonly LimitOptions _limits;

    public ExplainCommand(Terminal terminal)
        : base("explain", "Show a query's plan, automata and strategy without running it.", "wend explain '(_*.a.@href=>)*[html]'")
    {
        _terminal = terminal;
        _query = new QueryOptions(this);
        _sites = new SiteOption(this);
        _limits = new LimitOptions(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var plan = Planner.Plan(QueryRunner.SpecOf(_query.Read(parsed), _limits.Read(parsed)));
        var layout = _sites.Read(parsed);
        var choice = QueryRunner.ChoiceFor(plan.Spec.Strategy, layout);
        foreach (var line in PlanPrinter.Lines(plan)) _terminal.Print(line);
        _terminal.Print($"strategy: {choice.First.ToString().ToLowerInvariant()}, {layout.SiteCount} sites ({choice.Reason})");
    }
}
