namespace Wend.Engine.Paths.Search;

/// <summary>The visits that a small walk has yet to make. It takes each only once, until it is cleared.</summary>
internal sealed class VisitStack
{
    /// <summary>Clearing a set costs as much as it ever held, so a larger one is replaced.</summary>
    private const int MostCleared = 64;

    private readonly Stack<Visit> _pending = [];
    private HashSet<Visit> _seen = [];

    public void Clear()
    {
        if (_seen.Count > MostCleared) _seen = [];
        else if (_seen.Count > 0) _seen.Clear();
    }

    /// <summary>Notes a visit without making it, and tells whether it is new.</summary>
    public bool Note(Visit visit) => _seen.Add(visit);

    public void Add(Visit visit)
    {
        if (_seen.Add(visit)) _pending.Push(visit);
    }

    public bool TryTake(out Visit visit) => _pending.TryPop(out visit);
}
