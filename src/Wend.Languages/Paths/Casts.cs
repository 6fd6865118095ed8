namespace Wend.Languages.Paths;

/// <summary>Ozone's casts: how one is written, and which steps may follow it.</summary>
internal static class Casts
{
    /// <summary><c>is</c> is a label unless a name follows it that could not follow a label.</summary>
    public static IsInClass? TryParse(QueryText text)
    {
        var start = text.Mark;
        if (!text.TryTakeWord("is") || text.NextName is "" or "and" or "or")
        {
            text.Offset = start;
            return null;
        }

        var (offset, name) = (text.Mark, text.TakeName());
        var classes = text.Schema?.Classes
            ?? throw text.Error("a cast needs the query's schema; give it with --schema FILE", start);
        return Array.FindIndex(classes, known => known.Name == name) is >= 0 and var number
            ? new IsInClass(classes[number], number, offset)
            : throw text.Error($"the schema has no class {name}", offset);
    }

    /// <summary>Refuses a path that can go on from a cast at the end of another along an edge that its class lacks.</summary>
    public static void CheckNext(IEnumerable<PathExpression> before, PathExpression next, QueryText text)
    {
        if (text.Schema is null) return;
        var lastTests = before.Reverse().TakeWhile(part => part is TestStep).Cast<TestStep>();
        foreach (var cast in lastTests.SelectMany(test => RequiredBy(test.Condition)))
        {
            if (FirstLabelsOf(next).FirstOrDefault(label => !cast.Class.MayHave(label)) is not { } lacking) continue;
            throw text.Error($"{cast.Class.Name} has no edge {lacking}, so no step along one can follow this cast", cast.Offset);
        }
    }

    private static IEnumerable<IsInClass> RequiredBy(Condition condition) => condition switch
    {
        IsInClass cast => [cast],
        AllOf all => all.Parts.SelectMany(RequiredBy),
        _ => [],
    };

    private static IEnumerable<NamedLabel> FirstLabelsOf(PathExpression path) => path switch
    {
        EdgeStep { Backward: false, Test: NamedLabel label } => [label],
        Sequence sequence => sequence.Parts.Where(part => part is not TestStep).Take(1).SelectMany(FirstLabelsOf),
        Choice choice => choice.Options.SelectMany(FirstLabelsOf),
        Repeat repeat => FirstLabelsOf(repeat.Body),
        _ => [],
    };
}
