using System.Text;
using System.Text.Json;
using Wend.Engine.Lowering.Programs;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Schemas.Checks;

/// <summary>The rules that <see cref="Constraints"/> makes, with their rows in the form of any other violation.</summary>
internal sealed class ConstraintProgram(QuerySpec spec, Constraints constraints) : PagedProgram(spec, "", Violations.Columns)
{
    private readonly IQueryProgram _rules = Compiler.Compile(spec, (own, stored) =>
    {
        // The coordinator and the workers of one process share the parser's state.
        lock (constraints) return new FlowProgram(own, constraints.QueryWith(stored), stored);
    });

    public override IEnumerable<string> Explain() => _rules.Explain();

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        _rules.NewWorker(partitions, cancellation);

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        _rules.NewViewWorker(deltasAt, cancellation);

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new Steps(_rules.NewViewSteps(team, cancellation));

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        var rules = _rules.NewRun(run.Team, run.Choice, run.Cancellation);
        await foreach (var page in rules.RunAsync())
        {
            yield return [.. page.Select(
                row => (ReadOnlyMemory<byte>)Encoding.UTF8.GetBytes(Reshaped(Encoding.UTF8.GetString(row.Span))))];
        }

        run.Warnings.AddRange(rules.Outcome!.Warnings);
    }

    // A rule may blame a value instead of a node.
    private static string Reshaped(string row)
    {
        var cells = JsonElement.Parse(row);
        var at = cells.GetProperty("At");
        var place = at.ValueKind == JsonValueKind.Object ? at.GetRawText()[1..^1] : $"\"value\":{at.GetRawText()}";
        return $"{{{place},\"reason\":{cells.GetProperty("Reason").GetRawText()}}}";
    }

    private sealed class Steps(IViewSteps rules) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version) => await rules.StepAsync(version) is { } outcome
            ? outcome with
            {
                Delta = new RowDelta(outcome.Delta.Added.ConvertAll(Reshaped), outcome.Delta.Removed.ConvertAll(Reshaped)),
            }
            : null;
    }
}
