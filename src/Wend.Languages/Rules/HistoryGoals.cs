using System.Collections.Immutable;
using Wend.Graph.History;
using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>
/// From a node: each annotation of one kind, and the node that it leads to. An annotation is a text, which is a JSON array with
/// an item for each <see cref="AnnotationPart"/>.
/// </summary>
internal sealed record HistoryGoal(Happening What, params Expression[] Arguments) : DataGoal(DataKind.History, Arguments)
{
    public static Let Bind(Var variable, Expression annotation, AnnotationPart part) =>
        new(variable, new Applied(Builtins.Part, annotation, Fixed.Of((int)part)));

    public override string ToString() => $"{Arguments[0]} {{<{What.ToString().ToLowerInvariant()} {Arguments[1]}>{Labels}}} "
        + Arguments[2];
}

/// <summary>From any value: each document and graph node that there was, and that there no longer is.</summary>
/// <param name="Names">Theirs, or none for all.</param>
/// <param name="Arguments">That value, and the node.</param>
internal sealed record GoneGoal(ImmutableArray<string> Names, params Expression[] Arguments) : DataGoal(DataKind.Gone, Arguments)
{
    public override string ToString() => $"gone({Arguments[1]})";
}
