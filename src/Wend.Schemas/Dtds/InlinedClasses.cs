using Wend.Formats.Xml;

namespace Wend.Schemas.Dtds;

/// <summary>
/// The object schema of Chung et al. An element is a class if no other holds it, if it repeats, if several hold it, or to break a
/// cycle; any other is inlined. Each combination of a class's optional and alternative children is a subclass.
/// </summary>
internal sealed class InlinedClasses(Dtd dtd)
{
    private const int MostSubclasses = 16;
    private const int DeepestInlined = 16;

    private readonly Identifiers _identifiers = new(ObjectClass.Reserved);
    private readonly OrderedDictionary<string, string> _names = [];
    private readonly HashSet<string> _inlined = [];

    public List<ObjectClass> All()
    {
        // As in the paper, a child that shares its name with an attribute of its parent is not counted as held there.
        var holders = dtd.Elements.Values
            .SelectMany(rule => rule.Children.Where(child => !dtd.AttributesOf(rule.Name).ContainsKey(child)))
            .CountBy(child => child).ToDictionary();
        HashSet<string> held = [.. dtd.Elements.Values.SelectMany(rule => rule.Children)];
        HashSet<string> repeated =
            [.. dtd.Elements.Values.SelectMany(rule => rule.Children.Where(child => MostOf(child, rule.Model) > 1))];
        foreach (var name in dtd.Elements.Keys.Where(
            name => !held.Contains(name) || repeated.Contains(name) || holders.GetValueOrDefault(name) > 1))
        {
            ClassOf(name);
        }

        List<ObjectClass> classes = [];
        for (var at = 0; at < _names.Count || TryBreakCycle(); at++)
        {
            classes.AddRange(WithSubclasses(dtd.Elements[_names.GetAt(at).Key]));
        }
        return classes;
    }

    /// <summary>Two stands for any more.</summary>
    private static int MostOf(string name, Particle particle) =>
        Math.Min(2, (particle.Repeats ? 2 : 1) * (particle.Name is not null ? particle.Name == name ? 1 : 0
            : particle.IsChoice ? particle.Parts.Max(part => MostOf(name, part))
            : particle.Parts.Sum(part => MostOf(name, part))));

    private static bool AlwaysHas(string name, Particle particle) => !particle.IsOptional
        && (particle.Name == name
        || (particle.IsChoice
            ? particle.Parts.All(part => AlwaysHas(name, part))
            : particle.Parts.Any(part => AlwaysHas(name, part))));

    /// <summary>The sets of children that an element can have, or null if they are too many.</summary>
    private static List<string[]>? SetsOf(Particle particle)
    {
        static List<string[]>? Bounded(IEnumerable<IEnumerable<string>> sets) =>
            sets.Select(set => set.Distinct().Order(StringComparer.Ordinal).ToArray()).DistinctBy(set => string.Join(' ', set))
                .Take(MostSubclasses + 2).ToList() is { Count: <= MostSubclasses + 1 } few
                ? few
                : null;
        static List<string[]>? Product(List<string[]>? first, List<string[]>? second) =>
            first is null || second is null ? null : Bounded(first.SelectMany(_ => second, Enumerable.Concat));
        var parts = Array.ConvertAll(particle.Parts, SetsOf);
        var sets = parts.Contains(null) ? null
            : particle.Name is { } name ? [name == Particle.Text ? [] : [name]]
            : particle.IsChoice ? Bounded(parts.SelectMany(part => part!))
            : parts.Aggregate((List<string[]>?)[[]], Product);

        // The paper takes a repeated choice for a single one, but an element can have several of its alternatives.
        for (var count = 0; particle.Repeats && sets?.Count > count; sets = Product(sets, sets)) count = sets.Count;
        return sets is not null && particle.IsOptional ? Bounded([.. sets, []]) : sets;
    }

    private bool TryBreakCycle() =>
        dtd.Elements.Keys.FirstOrDefault(name => !_names.ContainsKey(name) && !_inlined.Contains(name)) is { } left
            && ClassOf(left) is not null;

    private string ClassOf(string element) =>
        _names.TryGetValue(element, out var name) ? name : _names[element] = _identifiers.For(element);

    private IEnumerable<Member> MembersOf(ElementRule rule, string[] above)
    {
        var own = ObjectClass.OwnMembers(dtd, rule.Name, withText: rule.IsMixed || rule.IsAny).ToList();
        if (above is not [] && (own is [{ Path: [Particle.Text] }] or []) && rule.Children is [])
        {
            return [new Member([], null, false, false)];
        }
        return own.Concat(
            from child in rule.Children
            from member in MembersFor(child, above)
            select member with
            {
                Path = [child, .. member.Path],
                IsOptional = member.IsOptional || !AlwaysHas(child, rule.Model),
                Repeats = member.Repeats || MostOf(child, rule.Model) > 1,
            });
    }

    private IEnumerable<Member> MembersFor(string child, string[] above)
    {
        if (!dtd.Elements.TryGetValue(child, out var rule)) return [new Member([], null, false, false)];
        if (_names.ContainsKey(child) || above.Contains(child) || above.Length == DeepestInlined)
        {
            return [new Member([], ClassOf(child), false, false)];
        }
        _inlined.Add(child);
        return MembersOf(rule, [.. above, child]);
    }

    private List<ObjectClass> WithSubclasses(ElementRule rule)
    {
        var whole = new ObjectClass(_names[rule.Name], ClassShape.Inlined, [.. MembersOf(rule, [])]);
        if (SetsOf(rule.Model) is not { } sets)
        {
            return [whole with { Remark = $"its subclasses would be more than {MostSubclasses}" }];
        }
        string[] varying = [.. rule.Children.Where(child => !AlwaysHas(child, rule.Model))];
        List<ObjectClass> classes =
            [whole with { Members = Array.FindAll(whole.Members, member => !varying.Contains(member.Path[0])) }];
        foreach (var having in sets.Select(set => varying.Intersect(set).ToArray()).Where(having => having is not []))
        {
            var members = having.SelectMany(child => MembersFor(child, []).Select(member =>
                member with { Path = [child, .. member.Path], Repeats = member.Repeats || MostOf(child, rule.Model) > 1 }));
            classes.Add(
                new ObjectClass(_identifiers.For($"{whole.Name}{classes.Count}"), ClassShape.Inlined, [.. members])
                {
                    Base = whole.Name,
                    Having = having,
                });
        }

        return classes;
    }
}
