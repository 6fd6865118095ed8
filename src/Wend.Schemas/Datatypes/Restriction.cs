namespace Wend.Schemas.Datatypes;

/// <summary>The facets that one type adds to its base.</summary>
/// <param name="patterns">If there are any, one must match.</param>
/// <param name="choices">If there are any, one must be the value.</param>
/// <param name="bounds">All must hold.</param>
internal sealed class Restriction(XsdPattern[] patterns, Reading[] choices, Bound[] bounds)
{
    private readonly HashSet<Value> _values = [.. choices.Select(choice => choice.Value)];

    public Bound[] Bounds => bounds;

    /// <summary>As <see cref="Reading.Demand"/>.</summary>
    public string? DemandOn(Reading reading)
    {
        if (patterns is not [] && !Array.Exists(patterns, pattern => pattern.IsMatch(reading.Text)))
        {
            return $"match {Wording.Choice([.. patterns.Select(pattern => Wording.Quoted(pattern.Text))])}";
        }
        if (choices is not [] && !_values.Contains(reading.Value))
        {
            return $"be {Wording.Choice([.. choices.Select(choice => Wording.Quoted(choice.Text))])}";
        }
        return Array.Find(bounds, bound => !bound.Admits(reading.Value))?.DemandOn(reading.Value);
    }
}
