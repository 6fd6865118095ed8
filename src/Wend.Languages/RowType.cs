namespace Wend.Languages;

/// <summary>How many values a member has.</summary>
internal enum Occurs
{
    Once,
    AtMostOnce,
    AnyNumber,
}

/// <summary>A member that an object may have.</summary>
/// <param name="Label">Its label.</param>
/// <param name="Occurs">How often.</param>
/// <param name="Types">Each of its values has one of these.</param>
internal sealed record MemberType(string Label, Occurs Occurs, params RowType[] Types);

/// <summary>What a row, or a value in one, can be whatever the data is. Types may refer to each other in a cycle.</summary>
internal sealed class RowType(params IEnumerable<MemberType> members)
{
    public static RowType Text { get; } = new() { MayBeText = true };

    /// <summary>It has labels that come from the data, as a copy does.</summary>
    public static RowType Open { get; } = new();

    public List<MemberType> Members { get; } = [.. members];

    /// <summary>Whether its members may come in any order and number.</summary>
    public bool IsLoose { get; set; }

    public bool MayBeText { get; set; }

    /// <summary>The types of its members at any depth, which include itself only if it can be inside itself.</summary>
    public HashSet<RowType> Inside()
    {
        HashSet<RowType> found = [];
        for (Stack<RowType> pending = new([this]); pending.TryPop(out var type);)
        {
            foreach (var inner in type.Members.SelectMany(member => member.Types).Where(found.Add)) pending.Push(inner);
        }
        return found;
    }
}
