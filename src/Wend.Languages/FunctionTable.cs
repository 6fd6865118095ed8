namespace Wend.Languages;

/// <summary>A language's functions, in groups that take the same numbers of arguments. Names are parted by spaces.</summary>
internal sealed class FunctionTable(params (int Least, int Most, string Names)[] groups)
{
    private readonly Dictionary<string, (int Least, int Most)> _arities =
        groups.SelectMany(group => group.Names.Split(' '), (group, name) => (name, (group.Least, group.Most))).ToDictionary();

    public bool Has(string name) => _arities.ContainsKey(name);

    /// <summary>Refuses a call of one of them, at an offset in a query, if it has too few arguments or too many.</summary>
    public void CheckCall(string name, int count, QueryText text, int offset)
    {
        if (count >= _arities[name].Least && count <= _arities[name].Most) return;
        throw text.Error($"{name}() does not take {count} argument{(count == 1 ? "" : "s")}", offset);
    }
}
