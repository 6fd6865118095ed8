using System.Runtime.CompilerServices;

namespace Wend.Graph.Budgets;

/// <summary>
/// An answer whose pages are made within a budget, each when it is asked for. If the budget is stopped while the reader is away,
/// the work's memory is let go at once, and the reader hears why when it comes back.
/// </summary>
internal sealed class BudgetedPages<T>
    where T : class
{
    private readonly Lock _gate = new();
    private IAsyncEnumerator<T>? _pages;
    private bool _isMaking;
    private bool _isOver;

    /// <param name="begin">Begins the budget, which ends with the reading.</param>
    /// <param name="make">Runs within it.</param>
    /// <param name="isLast">Spares asking for a page that will not come.</param>
    /// <param name="cancellation">The reader's.</param>
    public static async IAsyncEnumerable<T> ReadAsync(
        Func<CancellationToken, Budget> begin,
        Func<Budget, IAsyncEnumerable<T>> make,
        Func<T, bool> isLast,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var budget = begin(cancellation);
        var work = new BudgetedPages<T> { _pages = make(budget).GetAsyncEnumerator(budget.Cancellation) };
        budget.Cancellation.Register(work.End);
        while (await budget.RunAsync(work.NextAsync).ConfigureAwait(false) is { } page)
        {
            budget.Job.AwaitsReader = true;
            yield return page;
            budget.Job.AwaitsReader = false;
            if (isLast(page)) yield break;
        }
    }

    private async Task<T?> NextAsync()
    {
        IAsyncEnumerator<T> pages;
        lock (_gate)
        {
            pages = _pages ?? throw new OperationCanceledException();
            _isMaking = true;
        }
        try
        {
            return await pages.MoveNextAsync() ? pages.Current : null;
        }
        finally
        {
            lock (_gate) _isMaking = false;
            if (Volatile.Read(ref _isOver)) End();
        }
    }

    // An iterator cannot be disposed while it runs, so whichever of the two comes last does that.
    private void End()
    {
        IAsyncEnumerator<T>? pages;
        lock (_gate)
        {
            _isOver = true;
            if (_isMaking) return;
            (pages, _pages) = (_pages, null);
        }
        _ = pages?.DisposeAsync().AsTask();
    }
}
