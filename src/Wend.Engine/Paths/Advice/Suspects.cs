using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Advice;

/// <summary>The labels of which a query expects something that the data may not give. They follow from the query alone.</summary>
internal sealed class Suspects
{
    public Suspects(IEnumerable<PathExpression> paths)
    {
        foreach (var path in paths) Walk(path, before: []);
    }

    /// <summary>Those that an arrow follows, and whose nodes should therefore hold links.</summary>
    public List<LabelTest> LinkHolders { get; } = [];

    /// <summary>Those whose text is compared with a number.</summary>
    public List<LabelTest> Numbers { get; } = [];

    private static void AddNew(List<LabelTest> known, LabelTest[] labels) => known.AddRange([.. labels.Except(known)]);

    /// <summary>Takes the labels that may lead to the start of a path, and gives those that lead to its end.</summary>
    /// <remarks>Both are empty where that is not known.</remarks>
    private LabelTest[] Walk(PathExpression path, LabelTest[] before)
    {
        switch (path)
        {
            case EdgeStep { Backward: false, Test: NamedLabel or IriLabel } edge:
                return [edge.Test];
            case LinkStep { Backward: false, FromDocument: false }:
                // Of several labels, it is enough that one holds links, as in (@href|@src)=>.
                if (before.Length == 1) AddNew(LinkHolders, before);
                return [];
            case TestStep test:
                Walk(test.Condition, before);
                return before;
            case Sequence sequence:
                return sequence.Parts.Aggregate(before, (labels, part) => Walk(part, labels));
            case Choice choice:
                LabelTest[][] ends = [.. choice.Options.Select(option => Walk(option, before))];
                return Array.Exists(ends, labels => labels is []) ? [] : [.. ends.SelectMany(labels => labels).Distinct()];
            case Repeat repeat:
                var after = Walk(repeat.Body, before: []);
                return repeat.Min > 0 ? after : [];
            default:
                return [];
        }
    }

    private void Walk(Condition condition, LabelTest[] labels)
    {
        switch (condition)
        {
            case ComparesNumber: AddNew(Numbers, labels); break;
            case Not not: Walk(not.Negated, labels); break;
            case Reaches reaches: Walk(reaches.Path, labels); break;
            case Junction junction:
                foreach (var part in junction.Parts) Walk(part, labels);
                break;
        }
    }
}
