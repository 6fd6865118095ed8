using System.Numerics;
using System.Runtime.InteropServices;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// The visits that wait in other documents. They are taken a level at a time, and a large level roughly in order of its sources,
/// so that the search sweeps over the columns of its segments and does not jump about in them.
/// </summary>
internal sealed class DocumentQueue
{
    private const int LeastToSort = 2048;
    private const int BucketBits = 10;

    private List<Visit> _level = [];
    private List<Visit> _next = [];

    public void Add(Visit visit) => _next.Add(visit);

    public bool TryTake(out Visit visit)
    {
        if (_level.Count == 0) StartLevel();
        visit = _level.Count > 0 ? _level[^1] : default;
        if (_level.Count == 0) return false;
        _level.RemoveAt(_level.Count - 1);
        return true;
    }

    private void StartLevel()
    {
        if (_next.Count < LeastToSort)
        {
            (_level, _next) = (_next, _level);
            return;
        }

        var visits = CollectionsMarshal.AsSpan(_next);
        var greatest = 0;
        foreach (var visit in visits) greatest = Math.Max(greatest, visit.Node.Source);
        var shift = Math.Max(0, BitOperations.Log2((uint)greatest) + 1 - BucketBits);

        // The level is taken from its end, so the first visit of the first bucket goes there.
        var ends = new int[1 << BucketBits];
        foreach (var visit in visits) ends[visit.Node.Source >> shift]++;
        for (var bucket = ends.Length - 2; bucket >= 0; bucket--) ends[bucket] += ends[bucket + 1];
        CollectionsMarshal.SetCount(_level, visits.Length);
        var level = CollectionsMarshal.AsSpan(_level);
        foreach (var visit in visits) level[--ends[visit.Node.Source >> shift]] = visit;
        _next.Clear();
    }
}
