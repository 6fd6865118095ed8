namespace Wend.Languages;

/// <summary>Some functions, in groups that take the same numbers of arguments. Names are parted by spaces.</summary>
internal sealed class FunctionTable(params (int Least, int Most, string Names)[] groups)
{
    private readonly Dictionary<string, (int Least, int Most)> _arities =
        groups.SelectMany(group => group.Names.Split(' '), (group, name) => (name, (group.Least, group.Most))).ToDictionary();

    /// <summary>The functions of single values, which <c>select</c> and rules have alike.</summary>
    public static FunctionTable Scalars { get; } = new(
        (1, 1, "lower upper length number abs floor ceiling id label source position copy lang datatype dirname"),
        (1, 2, "round"),
        (2, 2, "split resolve"),
        (2, 3, "substring"),
        (3, 3, "replace"),
        (1, 100, "concat"));

    /// <summary>The tests of one text against another, which they also have alike.</summary>
    public static FunctionTable TextTests { get; } = new((2, 2, "contains starts-with ends-with matches glob"));

    private IEnumerable<(int, int, string)> Groups => groups;

    public FunctionTable With(params (int Least, int Most, string Names)[] more) => new([.. groups, .. more]);

    public FunctionTable With(FunctionTable other) => With([.. other.Groups]);

    public bool Has(string name) => _arities.ContainsKey(name);

    /// <summary>Refuses a call of one of them, at an offset in a query, if it has too few arguments or too many.</summary>
    public void CheckCall(string name, int count, QueryText text, int offset)
    {
        if (count >= _arities[name].Least && count <= _arities[name].Most) return;
        throw text.Error($"{name}() does not take {count} argument{(count == 1 ? "" : "s")}", offset);
    }
}
