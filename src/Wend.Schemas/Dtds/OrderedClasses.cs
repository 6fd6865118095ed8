using Wend.Formats.Xml;

namespace Wend.Schemas.Dtds;

/// <summary>
/// X-DEVICE's mapping, which keeps order. An element with children or attributes is a class, any other a string, and each group
/// inside a content model is a class of its own.
/// </summary>
internal sealed class OrderedClasses(Dtd dtd)
{
    private readonly Identifiers _identifiers = new(ObjectClass.Reserved);
    private readonly Dictionary<string, string> _names = [];
    private readonly List<ObjectClass> _classes = [];

    public List<ObjectClass> All()
    {
        var rules = dtd.Elements.Values.Where(rule => rule.Children is not [] || dtd.AttributesOf(rule.Name).Count > 0).ToList();
        foreach (var rule in rules) _names[rule.Name] = _identifiers.For(rule.Name);
        foreach (var rule in rules)
        {
            var (position, model, groups) = (_classes.Count, rule.Model, new List<Particle>());
            var parts = rule.Children is []
                ? []
                : model is { IsChoice: false, IsOptional: false, Repeats: false } ? model.Parts : [model];
            Member[] members =
            [
                .. parts.Select(part => MemberFor(part, rule.Name, groups)),
                .. ObjectClass.OwnMembers(dtd, rule.Name, withText: rule.Children is [] && !rule.IsEmpty),
            ];
            _classes.Insert(position, new ObjectClass(_names[rule.Name], ClassShape.Ordered, members));
        }

        return _classes;
    }

    private Member MemberFor(Particle particle, string element, List<Particle> groups)
    {
        if (particle.Parts is [var only])
        {
            return MemberFor(
                only with { IsOptional = only.IsOptional || particle.IsOptional, Repeats = only.Repeats || particle.Repeats },
                element,
                groups);
        }

        if (particle.Name is { } child)
        {
            return new Member([child], _names.GetValueOrDefault(child), particle.IsOptional, particle.Repeats)
            {
                Starts = child == Particle.Text ? [child] : null,
            };
        }
        groups.Add(particle);
        var (name, position) =
            ($"{element}_{(particle.IsChoice ? "alt" : "seq")}{groups.Count(group => group.IsChoice == particle.IsChoice)}",
                _classes.Count);
        var members = particle.Parts.Select(part => MemberFor(part, element, groups))
            .Select(member => member with { IsOptional = member.IsOptional || particle.IsChoice });
        _classes.Insert(
            position,
            new ObjectClass(_identifiers.For(name), particle.IsChoice ? ClassShape.Choice : ClassShape.Sequence, [.. members]));
        var className = _classes[position].Name;
        return new Member([name], className, particle.MayBeEmpty, particle.Repeats) { Starts = [.. particle.First] };
    }
}
