namespace Wend.Schemas.Links;

/// <summary>
/// Finds a shortest chain of links between two documents, a level at a time from the end whose last level is the smaller. Of
/// equal chains it gives the one that takes the earliest link at each document, so the choice does not depend on the sites.
/// </summary>
internal sealed class ChainSearch(DocumentGraph graph, int start, int goal)
{
    private readonly Dictionary<int, int> _cameFrom = new() { [start] = DocumentGraph.None };
    private readonly Dictionary<int, int> _linksToGoal = new() { [goal] = 0 };

    // Invariant: it is in the order of the chains that lead to its documents.
    private List<int> _forward = [start];
    private List<int> _backward = [goal];
    private bool _canGoBack = true;

    /// <summary>Null if there is none.</summary>
    public async Task<List<int>?> RunAsync()
    {
        // Until the two sides meet, they share no document. So they meet in the last level of each, and any meeting is shortest.
        int meeting;
        while ((meeting = _forward.FindIndex(_linksToGoal.ContainsKey)) < 0)
        {
            if (_forward is [] || _backward is []) return null;
            await (_canGoBack && _backward.Count < _forward.Count ? StepBackAsync() : StepForwardAsync());
        }

        List<int> chain = [];
        for (var source = _forward[meeting]; source != DocumentGraph.None; source = _cameFrom[source]) chain.Add(source);
        chain.Reverse();
        for (var left = _linksToGoal[chain[^1]] - 1; left >= 0; left--)
        {
            var targets = (await graph.TargetsOfAsync([chain[^1]]))[chain[^1]];
            chain.Add(targets.First(target => _linksToGoal.GetValueOrDefault(target, -1) == left));
        }
        return chain;
    }

    private async Task StepForwardAsync()
    {
        var targets = await graph.TargetsOfAsync(_forward);
        List<int> next = [];
        foreach (var source in _forward)
        {
            next.AddRange(targets.GetValueOrDefault(source, []).Where(target => _cameFrom.TryAdd(target, source)));
        }
        _forward = next;
    }

    private async Task StepBackAsync()
    {
        var distance = _linksToGoal[_backward[0]] + 1;
        var holders = await graph.HoldersOfLinksToAsync(_backward);
        _canGoBack = holders is not null;
        if (holders is not null) _backward = [.. holders.Where(holder => _linksToGoal.TryAdd(holder, distance))];
    }
}
