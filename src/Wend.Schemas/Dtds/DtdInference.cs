using Wend.Engine.Paths.Product;
using Wend.Formats.Xml;

namespace Wend.Schemas.Dtds;

/// <summary>
/// A DTD that all the documents fit, after the CRX algorithm of Bex et al. Children that come in either order form a repeated
/// choice, those that never meet form a plain one, and these groups follow one another. No name occurs twice, so the model is
/// deterministic.
/// </summary>
internal static class DtdInference
{
    /// <summary>The declarations, from the roots down.</summary>
    public static IEnumerable<string> LinesOf(IEnumerable<ElementUse> all)
    {
        var uses = all.ToLookup(use => use.Name);
        List<string> names =
            [.. uses.Where(same => same.Any(use => use.IsRoot)).Select(same => same.Key).Order(StringComparer.Ordinal)];
        HashSet<string> listed = [.. names];
        for (var at = 0; at < names.Count; at++)
        {
            var (name, same) = (names[at], uses[names[at]].ToList());
            var model = ModelOf([.. same.SelectMany(use => use.Neighbours)], [.. same.SelectMany(use => use.Bags)]);
            names.AddRange(model.Names.Where(listed.Add));
            yield return $"<!ELEMENT {name} {ContentOf(same, model)}>";
            var attributes = same.SelectMany(use => use.Attributes)
                .AggregateBy(attribute => attribute.Row, 0L, (sum, attribute) => sum + attribute.Weight);
            foreach (var (attribute, count) in attributes.OrderBy(attribute => attribute.Key, StringComparer.Ordinal))
            {
                // Parsers insist on these two types.
                var type = attribute switch { "xml:id" => "ID", "xml:space" => "(default | preserve)", _ => "CDATA" };
                var presence = count == same.Sum(use => use.Count) ? "#REQUIRED" : "#IMPLIED";
                yield return $"<!ATTLIST {name} {attribute} {type} {presence}>";
            }
        }
    }

    private static string ContentOf(List<ElementUse> uses, Particle model) => model.Parts switch
    {
        [] => uses.Exists(use => use.HasContent) ? $"({Particle.Text})" : "EMPTY",
        _ when uses.Exists(use => use.HasText) =>
            $"({string.Join(" | ", model.Names.Order(StringComparer.Ordinal).Prepend(Particle.Text))})*",
        [{ Name: null } group] => $"{group}",
        _ => $"{model}",
    };

    private static Particle ModelOf(string[][] neighbours, string[][] bags)
    {
        var names = bags.SelectMany(bag => bag).Distinct().OrderDescending(StringComparer.Ordinal).ToArray();
        var numbers = names.Index().ToDictionary(name => name.Item, name => name.Index);
        var components = Components.Find(
            Digraph.Of(names.Length, [.. neighbours.Select(pair => (numbers[pair[0]], numbers[pair[1]])).Distinct().Order()]));
        var bagsWith = bags.Index().SelectMany(bag => bag.Item, (bag, name) => (name, bag.Index))
            .ToLookup(use => use.name, use => use.Index);
        List<(List<string> Names, HashSet<int> Bags, bool Repeats)> groups = [];
        foreach (var component in components.Order.Reverse().GroupBy(number => components.Of[number], number => names[number]))
        {
            List<int> occurrences = [.. component.SelectMany(name => bagsWith[name])];
            HashSet<int> held = [.. occurrences];
            var repeats = held.Count < occurrences.Count;
            if (groups is not [.., var last] || last.Repeats || repeats || last.Bags.Overlaps(held))
            {
                groups.Add(([], [], repeats));
            }
            groups[^1].Names.AddRange(component.Order(StringComparer.Ordinal));
            groups[^1].Bags.UnionWith(held);
        }

        return new Particle(null,
        [
            .. groups.Select(group =>
                (group.Names is [var only]
                    ? new Particle(only, [])
                    : new Particle(null, [.. group.Names.Select(name => new Particle(name, []))], IsChoice: true))
                    with { IsOptional = group.Bags.Count < bags.Length, Repeats = group.Repeats }),
        ]);
    }
}
