using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>The end of a view: fuses its results, and keeps the set of rows, or of the first rows if it has a limit.</summary>
internal sealed class LiveRows(Selection query, QueryBudget budget)
{
    /// <summary>A row up to this long is charged with its <see cref="Match"/>.</summary>
    private const int UsualLength = 300;

    private readonly Comparer<Result> _order = Result.OrderIn(query);
    private readonly Dictionary<string, Fused> _fused = [];
    private readonly HashSet<string> _touched = [];
    private readonly WeightedRows<string> _all = new();
    private readonly SortedDictionary<Result, string>? _ranked = query.Limit == long.MaxValue ? null : new(Result.OrderIn(query));
    private WeightedRows<string> _changes = new();
    private string[] _first = [];

    public long Count => _ranked is null ? _all.Count : _first.Length;

    /// <summary>Returns how to take it out again.</summary>
    public Action Add(Result result)
    {
        if (Fusion.KeyOf(result) is not { } key) return Show(result);
        if (!_fused.TryGetValue(key, out var fused)) _fused[key] = fused = new Fused(new SortedSet<Result>(_order));
        fused.Parts.Add(result);
        _touched.Add(key);
        return () =>
        {
            fused.Parts.Remove(result);
            _touched.Add(key);
        };
    }

    public RowDelta TakeChanges()
    {
        foreach (var key in _touched)
        {
            var fused = _fused[key];
            fused.Hide?.Invoke();
            if (fused.Parts.Count == 0) _fused.Remove(key);
            else fused.Hide = Show(Fusion.Of(fused.Parts));
        }
        _touched.Clear();

        if (_ranked is not null)
        {
            foreach (var row in _first) _changes.Add(row, -1);
            _first = [.. _ranked.Values.Distinct().Take((int)Math.Min(query.Limit, int.MaxValue))];
            foreach (var row in _first) _changes.Add(row, 1);
        }
        var delta = RowDelta.Of(_changes.ToArray());
        _changes = new();
        return delta;
    }

    private Action Show(Result result)
    {
        var row = RowJson.Of(new Made(result.Members));
        if (row.Length <= UsualLength) return Show(result, row);
        budget.Charge((long)sizeof(char) * row.Length);
        return Show(result, row) + (() => budget.Charge(-(long)sizeof(char) * row.Length));
    }

    private Action Show(Result result, string row)
    {
        if (_ranked is not null)
        {
            _ranked.Add(result, row);
            return () => _ranked.Remove(result);
        }
        if (_all.Add(row, 1) == 1) _changes.Add(row, 1);
        return () =>
        {
            if (_all.Add(row, -1) == 0) _changes.Add(row, -1);
        };
    }

    private sealed record Fused(SortedSet<Result> Parts)
    {
        public Action? Hide { get; set; }
    }
}
