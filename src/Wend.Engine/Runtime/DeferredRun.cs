namespace Wend.Engine.Runtime;

/// <summary>A run that can be made only after some words with the workers.</summary>
/// <param name="open">Makes it, and may add to the warnings that it is given.</param>
internal sealed class DeferredRun(Func<List<string>, Task<IQueryRun>> open) : IQueryRun
{
    private readonly List<string> _warnings = [];
    private IQueryRun? _inner;

    public DeferredRun(Func<Task<IQueryRun>> open)
        : this(_ => open())
    {
    }

    public QueryOutcome? Outcome => _warnings is not [] && _inner?.Outcome is { } outcome
        ? outcome with { Warnings = [.. _warnings.Union(outcome.Warnings)] }
        : _inner?.Outcome;

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
    {
        await foreach (var page in (_inner = await open(_warnings)).RunAsync()) yield return page;
    }
}

/// <summary>The same for a view. It is made at the version of the fill.</summary>
internal sealed class DeferredSteps(Func<long, Task<IViewSteps>> open) : IViewSteps
{
    private IViewSteps? _inner;

    public async Task<StepOutcome?> StepAsync(long version) => await (_inner ??= await open(version)).StepAsync(version);
}
