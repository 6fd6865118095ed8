using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>
/// The groups of one block of a view. A group's row is made again when its bindings change, or what its head has read.
/// </summary>
internal sealed class LiveGroups
{
    private readonly Dictionary<string, LiveGroup> _groups = [];
    private readonly Func<string, LiveGroup> _create;

    /// <param name="agenda">The view's.</param>
    /// <param name="block">The block.</param>
    /// <param name="resultOf">Makes a group's row.</param>
    /// <param name="rows">Takes the rows.</param>
    public LiveGroups(Agenda agenda, Block block, Func<Group, Result?> resultOf, LiveRows rows)
    {
        var isPermanent = BlockRunner.IsOneGroup(block);
        _create = key => _groups[key] =
            new LiveGroup(agenda, new Group(block), resultOf, rows, isPermanent ? null : () => _groups.Remove(key));
        if (isPermanent) _create("").Touch();
    }

    /// <summary>Returns how to take it out again.</summary>
    public Action Add(Share share)
    {
        var live = _groups.GetValueOrDefault(share.GroupKey) ?? _create(share.GroupKey);
        live.Add(share, 1);
        return () => live.Add(share, -1);
    }

    private sealed class LiveGroup(Agenda agenda, Group group, Func<Group, Result?> resultOf, LiveRows rows, Action? drop)
        : Computation(agenda, int.MaxValue)
    {
        private Action? _takeBack;

        public void Touch() => Schedule();

        public void Add(Share share, int weight)
        {
            group.Add(share, weight);
            Schedule();
        }

        protected override void Redo()
        {
            _takeBack?.Invoke();
            _takeBack = Reading(() => resultOf(group)) is { } result ? rows.Add(result) : null;
            if (group.First is null) drop?.Invoke();
        }
    }
}
