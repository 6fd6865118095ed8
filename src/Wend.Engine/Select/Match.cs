using Wend.Engine.Values;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>Nested loops that are kept.</summary>
/// <param name="View">Whose they are.</param>
/// <param name="Guards">Tested before the first step.</param>
/// <param name="Steps">The loops.</param>
/// <param name="Rank">That of its outermost loop on the agenda.</param>
/// <param name="Emit">Takes a whole binding, and returns how to take that back.</param>
internal sealed record Loops(
    SelectView View, List<Term> Guards, IReadOnlyList<JoinStep> Steps, int Rank, Func<Value?[], Action> Emit);

/// <summary>
/// One turn of a view's nested loops: a binding of the first steps, with a child for each value of the next. Where that step runs
/// over buckets it follows them, so that one value more or less costs one child.
/// </summary>
internal sealed class Match : Computation
{
    private const int Bytes = 300;

    private readonly Loops _loops;
    private readonly int _level;
    private readonly Value?[] _binding;
    private Action? _takeBack;
    private Children? _children;

    public Match(Agenda agenda, Loops loops, int level, Value?[] binding)
        : base(agenda, loops.Rank + level)
    {
        (_loops, _level, _binding) = (loops, level, binding);
        loops.View.Terms.Budget.CheckCancelled();
        loops.View.Terms.Budget.Charge(Bytes);
        Build();
    }

    private Evaluator Terms => _loops.View.Terms;

    protected override void Redo()
    {
        Clear();
        Build();
    }

    private void Build()
    {
        var values = Reading(() =>
        {
            if (!Terms.AllHold(_level == 0 ? _loops.Guards : _loops.Steps[_level - 1].Filters, _binding)) return [];
            if (_level == _loops.Steps.Count)
            {
                _takeBack = _loops.Emit(_binding);
                return [];
            }
            var buckets = BucketsOf(_loops.Steps[_level]);
            _children = new Children(this, buckets ?? []);
            return buckets is null
                ? Terms.Blocks.ValuesOf(_loops.Steps[_level], _binding)
                : [.. buckets.SelectMany(bucket => bucket.Values).Distinct()];
        });
        foreach (var (place, value) in values.Index()) _children!.Add(value, place);
    }

    /// <summary>Null if the step's values are computed.</summary>
    private ValueBucket[]? BucketsOf(JoinStep step)
    {
        if (step is Expand { Variable: { IsGroupKey: false, Source: AtomTerm path } })
        {
            return Evaluator.OriginOf(path, _binding) is { } origin
                ? [_loops.View.Atoms.NodesOf(path.Atom)[new(origin.Bits)]]
                : [];
        }
        if (step is not Probe probe) return null;
        var table = _loops.View.TableOf(probe.Index);
        return Array.ConvertAll(Terms.Blocks.KeysOf(probe.Index, probe.Key, _binding), key => table[key]);
    }

    private void Clear()
    {
        _takeBack?.Invoke();
        _children?.Clear();
        (_takeBack, _children) = (null, null);
    }

    private void Remove()
    {
        ForgetReads();
        Clear();
        Terms.Budget.Charge(-Bytes);
    }

    private sealed class Children : IWatcher
    {
        private readonly Match _parent;
        private readonly ValueBucket[] _buckets;

        // By value if they come from buckets, and otherwise by place, since a computed list may hold a value twice.
        private readonly Dictionary<object, Match> _matches = [];
        private bool _isCleared;

        public Children(Match parent, ValueBucket[] buckets)
        {
            (_parent, _buckets) = (parent, buckets);
            foreach (var bucket in buckets) bucket.Watch(this);
        }

        public void Add(Value? value, int place)
        {
            Value?[] binding = [.. _parent._binding];
            BlockRunner.Assign(_parent._loops.Steps[_parent._level], value, place, binding);
            _matches.Add(
                _buckets.Length > 0 ? value! : place, new Match(_parent.Agenda, _parent._loops, _parent._level + 1, binding));
        }

        public void Changed(Value value) => _parent.Agenda.Add(() => Review(value), _parent.Rank);

        public void Clear()
        {
            _isCleared = true;
            foreach (var bucket in _buckets) bucket.Unwatch(this);
            foreach (var match in _matches.Values) match.Remove();
        }

        private void Review(Value value)
        {
            var isThere = Array.Exists(_buckets, bucket => bucket.Contains(value));
            if (_isCleared || isThere == _matches.ContainsKey(value)) return;
            if (isThere) Add(value, 0);
            else if (_matches.Remove(value, out var match)) match.Remove();
        }
    }
}
