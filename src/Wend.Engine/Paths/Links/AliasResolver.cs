using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Links;

/// <summary>A source that is there, and what to look up in it.</summary>
internal sealed record Destination(int Source, string Name, string? Fragment);

/// <summary>Where a name and a fragment lead.</summary>
/// <param name="Found">In order of their names. There may be one for each context.</param>
/// <param name="IsCircular">Whether some aliases on the way lead round in a circle.</param>
/// <param name="DeadEnd">The absent name that a key stands for, after which nothing else was tried.</param>
internal sealed record Resolution(Destination[] Found, bool IsCircular = false, string? DeadEnd = null)
{
    public static Resolution Nowhere { get; } = new([]);

    /// <summary>Whether several were found because aliases of one rank disagree.</summary>
    public bool IsAmbiguous { get; init; }
}

/// <summary>Follows names through the aliases of one version. For one thread.</summary>
internal sealed class AliasResolver(AliasTable table, GraphView view)
{
    /// <summary>A longer chain of aliases is taken for a circle.</summary>
    private const int LongestChain = 200;

    private readonly Dictionary<string, Choices> _choices = [];
    private readonly Dictionary<int, HashSet<string>> _anchors = [];
    private readonly Dictionary<(string Name, string? Fragment), Resolution> _answers = [];

    // Within one question. Null marks what is being followed.
    private readonly Dictionary<(string Name, string? Fragment), Resolution?> _visited = [];

    public bool HasFolder(string name) => table.HasFolder(name);

    /// <summary>Whether a source other than this one declares an alias of a name.</summary>
    public bool HasContext(string name, int source) =>
        table.ByName.GetValueOrDefault(name, []).Exists(alias => alias.By.Source != source);

    /// <summary>Whether a source is there, and takes the links to its name.</summary>
    public bool IsSource(int id, string name) =>
        (view.OwnerOf(id) is { } own ? own.HasSource(id) : table.Sources.ContainsKey(name)) && VacancyOf(name) is null;

    /// <summary>The same, as far as that can be told without the name.</summary>
    public bool IsSurelySource(int id) => view.OwnerOf(id)?.HasSource(id) == true && !table.Forwarding.Contains(id);

    /// <summary>Null unless a source of this name forwards links.</summary>
    public int? VacancyOf(string name) => table.Sources.GetValueOrDefault(name)?.Vacancy;

    public bool HasAliases(string name) => ChoicesOf(name).HasAliases;

    public Resolution Resolve(string name, string? fragment)
    {
        if (_answers.TryGetValue((name, fragment), out var known)) return known;
        _visited.Clear();
        return _answers[(name, fragment)] = Follow(name, fragment, depth: 0);
    }

    private Resolution Follow(string name, string? fragment, int depth)
    {
        Budget.Checkpoint();
        var choices = ChoicesOf(name);
        if (choices.Source is { } real) return new([new Destination(real, name, fragment)]);
        if (_answers.TryGetValue((name, fragment), out var known) && !known.IsCircular) return known;
        if (depth > LongestChain) return new([], IsCircular: true);
        if (!_visited.TryAdd((name, fragment), null)) return _visited[(name, fragment)] ?? new([], IsCircular: true);

        var outcome = Resolution.Nowhere;
        foreach (var rank in choices.For(fragment))
        {
            foreach (var declared in rank)
            {
                outcome = Join(outcome, Follow(declared, fragment, depth), areRivals: declared.Alias.Rank != Alias.ContextRank);
            }
            if (outcome is not { Found: [], DeadEnd: null }) break;
        }

        // What met no circle does not depend on the way here, and many documents ask one scope the same.
        if (!outcome.IsCircular && Alias.IsScope(name)) _answers[(name, fragment)] = outcome;
        return _visited[(name, fragment)] = outcome;
    }

    private Resolution Follow(DeclaredAlias declared, string? fragment, int depth)
    {
        var (alias, by) = declared;
        if (alias.IsForOwnAnchors && (fragment is null || !AnchorsOf(by).Contains(fragment))) return Resolution.Nowhere;
        var rest = alias.Key is null ? fragment : fragment!.Length == alias.Key.Length ? null : fragment[alias.Key.Length..];
        var inner = Alias.Within(alias.Fragment, rest);
        if (alias.Target is null) return new([new Destination(by.Source, by.Name, inner)]);

        var outcome = Follow(alias.Target, inner, depth + 1);
        var isOpen = alias.Key is null || (alias.Key.EndsWith('.') && Alias.IsScope(alias.Target));
        var isLastWord = (!isOpen || by.Vacancy is not null) && outcome is { Found: [], DeadEnd: null };
        return isLastWord ? outcome with { DeadEnd = alias.Target } : outcome;
    }

    private static Resolution Join(Resolution one, Resolution other, bool areRivals)
    {
        if (ReferenceEquals(other, Resolution.Nowhere)) return one;
        if (ReferenceEquals(one, Resolution.Nowhere)) return other;
        var found = one.Found.Union(other.Found).OrderBy(place => place.Name, StringComparer.Ordinal)
            .ThenBy(place => place.Fragment, StringComparer.Ordinal);
        var deadEnd = ((string?[])[one.DeadEnd, other.DeadEnd]).Min(StringComparer.Ordinal);
        var disagree = areRivals && one.Found is not [] && other.Found is not [] && !one.Found.SequenceEqual(other.Found);
        return new([.. found], one.IsCircular || other.IsCircular, deadEnd)
        {
            IsAmbiguous = disagree || one.IsAmbiguous || other.IsAmbiguous,
        };
    }

    private HashSet<string> AnchorsOf(Declaration source) =>
        _anchors.TryGetValue(source.Source, out var anchors) ? anchors : _anchors[source.Source] = [.. source.Anchors];

    private Declaration? Find(string name)
    {
        if (table.Sources.TryGetValue(name, out var declared)) return declared;
        var utf8 = Encoding.UTF8.GetBytes(name);
        if (view.PartitionAt(view.Layout.SiteOfName(utf8))?.FindDocument(utf8) is not { } own) return null;
        return new Declaration(own.Id, name, Existed: true, Exists: true, IsStrict: false, [], []);
    }

    private Choices ChoicesOf(string name)
    {
        if (_choices.TryGetValue(name, out var known)) return known;
        if (Find(name) is { Vacancy: null } real) return _choices[name] = new Choices(real.Source, []);
        var implied =
            from candidate in NameAliases.SourcesFor(name)
            let source = Find(candidate.Source)
            where source is not null && (candidate.IsStrict || !source.IsStrict)
            let onward = source.Vacancy is null ? null : source.Name
            select new DeclaredAlias(new Alias(name, candidate.Rank) { Target = onward }, source);
        return _choices[name] = new Choices(null, [.. table.ByName.GetValueOrDefault(name, []), .. implied]);
    }

    /// <summary>The source that has a name, or else its aliases.</summary>
    private sealed class Choices(int? source, DeclaredAlias[] aliases)
    {
        private readonly DeclaredAlias[][] _plain = ByRank(aliases.Where(declared => declared.Alias.Key is null));
        private readonly ILookup<string, DeclaredAlias> _byKey =
            aliases.Where(declared => declared.Alias.Key is not null).ToLookup(declared => declared.Alias.Key!);

        public int? Source => source;

        public bool HasAliases => aliases is not [];

        /// <summary>The aliases that may serve a fragment, in groups of one rank.</summary>
        public DeclaredAlias[][] For(string? fragment)
        {
            if (_byKey.Count == 0 || fragment is null) return _plain;
            var key = fragment.Split('/')[0];
            var prefixes = Enumerable.Range(1, key.Length).Where(end => key[end - 1] == '.').Select(end => key[..end]);
            return ByRank(
                prefixes.Append(key).Distinct().SelectMany(each => _byKey[each]).Concat(_plain.SelectMany(rank => rank)));
        }

        private static DeclaredAlias[][] ByRank(IEnumerable<DeclaredAlias> some) =>
            [.. some.GroupBy(declared => declared.Alias.Rank).OrderBy(rank => rank.Key).Select(rank => rank.ToArray())];
    }
}
