using System.Collections.Immutable;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Links;

/// <summary>An alias, with the source that declares it.</summary>
internal sealed record DeclaredAlias(Alias Alias, Declaration By);

/// <summary>
/// All the aliases of a database at one version, and the names of the sources that are foreign to a worker. Each worker has the
/// whole table, so that it can follow a chain of aliases without a message. It is immutable, and versions share most of it.
/// </summary>
internal sealed record AliasTable
{
    public static AliasTable Empty { get; } = new();

    public ImmutableDictionary<string, ImmutableList<DeclaredAlias>> ByName { get; private init; } = [];

    /// <summary>The sources that are foreign, strict or have aliases. The worker's own partitions know the rest.</summary>
    public ImmutableDictionary<string, Declaration> Sources { get; private init; } = [];

    /// <summary>The ids of the sources that forward links.</summary>
    public ImmutableHashSet<int> Forwarding { get; private init; } = [];

    /// <summary>For a name, the aliases that stand for it, each as often as it is declared.</summary>
    private ImmutableDictionary<string, ImmutableList<string>> NamesByTarget { get; init; } = [];

    /// <summary>For each folder, with its last slash, the number of sources and folders that lie directly in it.</summary>
    private ImmutableDictionary<string, int> FolderSizes { get; init; } = [];

    public bool HasFolder(string name) => name == NameAliases.TopFolder || FolderSizes.ContainsKey(name.TrimEnd('/') + "/");

    /// <param name="changes">Each source at most once.</param>
    /// <param name="isForeign">Takes a source's id.</param>
    /// <param name="touched">Unless null, it gets every name that may now lead elsewhere.</param>
    public AliasTable After(IEnumerable<Declaration> changes, Func<int, bool> isForeign, HashSet<string>? touched)
    {
        var next = new Builder(this, touched);
        foreach (var change in changes) next.Add(change, isForeign(change.Source));
        var table = next.Build();
        for (Stack<string> pending = new(touched ?? []); pending.TryPop(out var name);)
        {
            foreach (var alias in table.NamesByTarget.GetValueOrDefault(name, []).Where(touched!.Add)) pending.Push(alias);
            if ((table.Sources.GetValueOrDefault(name)?.Vacancy ?? Sources.GetValueOrDefault(name)?.Vacancy) is null) continue;
            foreach (var alias in NameAliases.NamesOf(name).Where(touched!.Add)) pending.Push(alias);
        }
        return table;
    }

    private sealed class Builder(AliasTable before, HashSet<string>? touched)
    {
        private readonly ImmutableDictionary<string, ImmutableList<DeclaredAlias>>.Builder _byName = before.ByName.ToBuilder();
        private readonly ImmutableDictionary<string, Declaration>.Builder _sources = before.Sources.ToBuilder();
        private readonly ImmutableDictionary<string, ImmutableList<string>>.Builder _byTarget = before.NamesByTarget.ToBuilder();
        private readonly ImmutableHashSet<int>.Builder _forwarding = before.Forwarding.ToBuilder();
        private readonly Dictionary<string, int> _folderSizes = [];

        public void Add(Declaration change, bool isForeign)
        {
            var old = _sources.GetValueOrDefault(change.Name);
            if (change.Vacancy is not null) _forwarding.Add(change.Source);
            else if (old?.Vacancy is not null) _forwarding.Remove(change.Source);
            if (change.Existed != change.Exists) CountInFolder(change.Name, change.Exists ? 1 : -1);
            if (change.Existed != change.Exists || change.IsStrict != (old?.IsStrict ?? false))
            {
                touched?.UnionWith(NameAliases.NamesOf(change.Name).Append(change.Name));
            }

            if (change.Exists && (isForeign || change.IsStrict || change.Aliases is not [])) _sources[change.Name] = change;
            else if (old is not null) _sources.Remove(change.Name);

            var hasSameAnchors = change.Anchors.SequenceEqual(old?.Anchors ?? []);
            Alias[] kept = hasSameAnchors && old is not null ? [.. old.Aliases.Intersect(change.Aliases)] : [];
            if (old is not null) Remove([.. old.Aliases.Except(kept)], change.Source);
            foreach (var alias in kept is [] ? change.Aliases : change.Aliases.Except(kept))
            {
                Add(new DeclaredAlias(alias, change));
            }
        }

        public AliasTable Build() => new()
        {
            ByName = _byName.ToImmutable(),
            Sources = _sources.ToImmutable(),
            Forwarding = _forwarding.ToImmutable(),
            NamesByTarget = _byTarget.ToImmutable(),
            FolderSizes = before.FolderSizes.SetItems(_folderSizes)
                .RemoveRange(_folderSizes.Where(folder => folder.Value == 0).Select(folder => folder.Key)),
        };

        private static void Set<T>(IDictionary<string, ImmutableList<T>> lists, string key, ImmutableList<T> list)
        {
            if (list.IsEmpty) lists.Remove(key);
            else lists[key] = list;
        }

        private void Add(DeclaredAlias declared)
        {
            var alias = declared.Alias;
            _byName[alias.Name] = _byName.GetValueOrDefault(alias.Name, []).Add(declared);
            if (alias.Target is { } target) _byTarget[target] = _byTarget.GetValueOrDefault(target, []).Add(alias.Name);
            touched?.Add(alias.Name);
        }

        private void Remove(HashSet<Alias> aliases, int source)
        {
            foreach (var name in aliases.Select(alias => alias.Name).Distinct())
            {
                Set(_byName, name, _byName[name].RemoveAll(other => other.By.Source == source && aliases.Contains(other.Alias)));
                touched?.Add(name);
            }
            foreach (var alias in aliases)
            {
                if (alias.Target is { } target) Set(_byTarget, target, _byTarget[target].Remove(alias.Name));
            }
        }

        // A folder that comes or goes counts in its own folder in turn.
        private void CountInFolder(string name, int change)
        {
            while (name.AsSpan().TrimEnd('/').LastIndexOf('/') is > 0 and var slash)
            {
                name = name[..(slash + 1)];
                var size = _folderSizes.TryGetValue(name, out var known) ? known : before.FolderSizes.GetValueOrDefault(name);
                _folderSizes[name] = size + change;
                if (size > 0 && size + change > 0) return;
                touched?.UnionWith([name, name[..^1]]);
            }
        }
    }
}
