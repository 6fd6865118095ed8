using Wend.Languages;

namespace Wend.Cli.Output;

/// <summary>
/// The DTD of what <see cref="XmlRowWriter"/> makes of rows with some types. A DTD has one declaration for a name, so where
/// several types have one, that allows all their members in any order.
/// </summary>
internal static class ResultDtd
{
    private const string Rows = "rows";

    /// <summary>Null if the data decides some names, since a DTD must declare every element.</summary>
    public static IEnumerable<string>? LinesOf(RowType[] rows)
    {
        var top = new RowType(new MemberType("row", Occurs.AnyNumber, rows));
        RowType[] types = [top, .. top.Inside()];
        var members = types.SelectMany(type => type.Members).ToList();

        // A declaration of a prefix changes how the names below it are written.
        static bool DependsOnData(MemberType member) =>
            member.Label.StartsWith("@xmlns", StringComparison.Ordinal) || member.Label == "#content"
            || (member.Label == "#text" && member.Types is not ([] or [{ Members: [] }]));
        if (types.Contains(RowType.Open) || members.Exists(DependsOnData)) return null;

        var uses = members.Where(IsElement).Prepend(new MemberType(Rows, Occurs.Once, top))
            .GroupBy(member => XmlRowWriter.WrittenName(member.Label), member => member.Types);
        return uses.SelectMany(same => Declare(same.Key, [.. same.SelectMany(choices => choices).Distinct()]));
    }

    private static bool IsElement(MemberType member) => !IsAttribute(member) && member.Label != "#text";

    private static bool IsAttribute(MemberType member) => member.Label is ['@', _, ..];

    private static IEnumerable<string> Declare(string name, RowType[] types)
    {
        yield return $"<!ELEMENT {name} {ContentOf(types)}>";
        foreach (var label in types.SelectMany(type => type.Members).Where(IsAttribute).Select(member => member.Label).Distinct())
        {
            bool IsSure(RowType type) => type is { IsLoose: false, MayBeText: false }
                && type.Members.Exists(member => member.Label == label && member.Occurs == Occurs.Once);
            var presence = types.All(IsSure) ? "#REQUIRED" : "#IMPLIED";
            yield return $"<!ATTLIST {name} {XmlRowWriter.WrittenName(label[1..])} CDATA {presence}>";
        }
    }

    private static string ContentOf(RowType[] types)
    {
        static string NameOf(MemberType member) => XmlRowWriter.WrittenName(member.Label);
        static string SequenceOf(RowType type) => string.Join(", ", type.Members.Where(IsElement).Select(member =>
            NameOf(member) + member.Occurs switch { Occurs.Once => "", Occurs.AtMostOnce => "?", _ => "*" }));

        string[] names = [.. types.SelectMany(type => type.Members).Where(IsElement).Select(NameOf).Distinct()];
        var hasText = types.Any(type => type.MayBeText || type.Members.Exists(member => member.Label == "#text"));
        if (names is []) return hasText ? "(#PCDATA)" : "EMPTY";
        if (hasText) return $"(#PCDATA | {string.Join(" | ", names)})*";

        var isSequence = types.DistinctBy(SequenceOf).Count() == 1
            && types.All(type => !type.IsLoose && type.Members.Count(IsElement) == names.Length);
        return isSequence ? $"({SequenceOf(types[0])})" : $"({string.Join(" | ", names)})*";
    }
}
