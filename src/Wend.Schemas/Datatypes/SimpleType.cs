using System.Xml.Schema;
using Wend.Graph.Budgets;

namespace Wend.Schemas.Datatypes;

internal enum WhiteSpace
{
    Preserve,
    Replace,
    Collapse,
}

/// <summary>A text as a simple type reads it.</summary>
/// <param name="Text">With its white space normalised.</param>
/// <param name="Value">Meaningless if there is a demand.</param>
/// <param name="Demand">What it must do and does not, such as "be at most 5", or null if it is valid.</param>
internal readonly record struct Reading(string Text, Value Value, string? Demand);

/// <summary>A built-in atomic type, a list or a union, with the restrictions that were made of it.</summary>
/// <param name="Name">Of the type before any restriction.</param>
internal sealed record SimpleType(string Name)
{
    /// <summary><c>None</c> for a list or a union.</summary>
    public XmlTypeCode Atom { get; init; }

    public SimpleType? Item { get; init; }

    public SimpleType[]? Members { get; init; }

    public WhiteSpace WhiteSpace { get; init; }

    /// <summary>The earliest first.</summary>
    public Restriction[] Restrictions { get; init; } = [];

    public bool TakesAnyText =>
        Restrictions is [] && Atom is XmlTypeCode.String or XmlTypeCode.NormalizedString or XmlTypeCode.Token;

    public Reading Read(string text, Prefixes prefixes)
    {
        var reading = ReadUnrestricted(text, prefixes);
        foreach (var restriction in Restrictions)
        {
            if (reading.Demand is null) reading = reading with { Demand = restriction.DemandOn(reading) };
        }
        return reading;
    }

    public Reading ReadUnrestricted(string text, Prefixes prefixes)
    {
        Budget.Checkpoint();
        text = Normalised(text);
        if (Members is not null) return ReadMember(text, Members, prefixes);
        if (Item is not null) return ReadItems(text, Item, prefixes);
        return BuiltInTypes.Parse(Atom, text, prefixes) is { } value
            ? new(text, value, null)
            : new(text, default, $"be a valid {Name}");
    }

    private static Reading ReadMember(string text, SimpleType[] members, Prefixes prefixes)
    {
        List<string> demands = [];
        foreach (var member in members)
        {
            var reading = member.Read(text, prefixes);
            if (reading.Demand is null) return reading;
            demands.Add(reading.Demand);
        }
        return new(text, default, Wording.Choice(demands));
    }

    private static Reading ReadItems(string text, SimpleType item, Prefixes prefixes)
    {
        List<Value> values = [];
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            var reading = item.Read(word, prefixes);
            if (reading.Demand is not null) return reading with { Demand = $"in each item {reading.Demand}" };
            values.Add(reading.Value);
        }
        return new(text, new Value(XmlTypeCode.None, new ValueList([.. values])), null);
    }

    private string Normalised(string text)
    {
        if (WhiteSpace == WhiteSpace.Preserve || !text.AsSpan().ContainsAny(" \t\r\n")) return text;
        var replaced = text.Replace('\t', ' ').Replace('\r', ' ').Replace('\n', ' ');
        return WhiteSpace == WhiteSpace.Replace
            ? replaced
            : string.Join(' ', replaced.Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }
}
