namespace Wend.Engine.Runtime;

/// <summary>A run that can be made only after some words with the workers.</summary>
internal sealed class DeferredRun(Func<Task<IQueryRun>> open) : IQueryRun
{
    private IQueryRun? _inner;

    /// <summary>Those that the words have brought up.</summary>
    public List<string> Warnings { get; init; } = [];

    public QueryOutcome? Outcome =>
        _inner?.Outcome is { } outcome ? outcome with { Warnings = [.. Warnings, .. outcome.Warnings.Except(Warnings)] } : null;

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
    {
        await foreach (var page in (_inner = await open()).RunAsync()) yield return page;
    }
}

/// <summary>The same for a view. It is made at the version of the fill.</summary>
internal sealed class DeferredSteps(Func<long, Task<IViewSteps>> open) : IViewSteps
{
    private IViewSteps? _inner;

    public async Task<StepOutcome?> StepAsync(long version) => await (_inner ??= await open(version)).StepAsync(version);
}
