using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Languages.Schemas;

/// <summary>
/// <code>
/// schema = (["root"] Name "{" member, ... "}")...
/// member = ["^"] ("_" | label "|" ...) ["!"] ":" Name "|" ... | "..."
/// </code>
/// </summary>
internal sealed class SchemaParser(QueryText text)
{
    // A class may be used before it is defined, so each name has its number from its first use.
    private readonly OrderedDictionary<string, (SchemaClass? Class, int FirstUse)> _classes =
        new(GraphSchema.BuiltIn.Select(known => KeyValuePair.Create(known.Name, ((SchemaClass?)known, 0))));

    /// <param name="name">For errors.</param>
    /// <param name="schema">Its text, of any length.</param>
    /// <param name="limits">The others apply.</param>
    public static GraphSchema Parse(string name, string schema, Limits limits)
    {
        var anyLength = limits.With(Limit.QueryLength, Limit.QueryLength.Ceiling);
        return new SchemaParser(new QueryText(schema, anyLength) { Name = name, HasComments = true }).Parse();
    }

    private GraphSchema Parse()
    {
        List<int> roots = [];
        do
        {
            var isRoot = text.TryTakeWord("root");
            var (start, number) = (text.Mark, TakeClass());
            var name = _classes.GetAt(number).Key;
            if (_classes[name].Class is not null) throw text.Error($"the class {name} is defined already", start);
            if (isRoot) roots.Add(number);
            _classes[name] = (TakeMembers(name), start);
        }
        while (!text.Rest.IsEmpty);
        return new GraphSchema(
            text.Name,
            [.. _classes.Select(
                entry => entry.Value.Class ?? throw text.Error($"the class {entry.Key} is not defined", entry.Value.FirstUse))],
            roots is [] ? [GraphSchema.BuiltIn.Length] : [.. roots]);
    }

    private SchemaClass TakeMembers(string name)
    {
        text.Take("{");
        List<SchemaEdge> edges = [], incoming = [];
        var isOpen = false;
        while (!text.TryTake("}"))
        {
            if (text.TryTake("...")) isOpen = true;
            else if (text.TryTake("^")) incoming.Add(TakeIncoming());
            else edges.Add(TakeEdge());
            if (text.Next != '}') text.Take(",", "',' or '}'");
        }

        if (isOpen)
        {
            edges.Add(
                new([], [GraphSchema.Any])
                {
                    Except = [.. edges.Where(edge => !edge.IsRequired).SelectMany(edge => edge.Labels)],
                });
        }
        return new SchemaClass(name, [.. edges]) { Incoming = [.. incoming] };
    }

    private SchemaEdge TakeIncoming()
    {
        var (start, edge) = (text.Mark, TakeEdge());
        return edge.IsRequired
            ? edge
            : throw text.Error($"any edge may lead to a node; to require this one, write ^{edge.Shown}!", start);
    }

    private SchemaEdge TakeEdge()
    {
        var labels = text.TryTakeWord("_") ? [] : TakeChoices(TakeLabel);
        var isRequired = text.TryTake("!");
        text.Take(":", "':' and a space");
        return new SchemaEdge(labels, TakeChoices(TakeClass), isRequired);
    }

    private T[] TakeChoices<T>(Func<T> take)
    {
        List<T> choices = [take()];
        while (text.TryTake("|")) choices.Add(take());
        return [.. choices];
    }

    private NamedLabel TakeLabel()
    {
        var sigil = text.TryTake("@") ? "@" : "";
        return new(
            sigil
                + (text.Next == '`'
                    ? text.TakeDelimited('`')
                    : text.NextName.IsEmpty ? throw text.Expected("a label") : text.TakeName()));
    }

    private int TakeClass()
    {
        var start = text.Mark;
        _classes.TryAdd(
            text.NextName.IsEmpty ? throw text.Expected("the name of a class") : text.TakeName(), (null, start), out var number);
        return number;
    }
}
