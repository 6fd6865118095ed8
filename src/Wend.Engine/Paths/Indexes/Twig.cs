using Wend.Engine.Paths.Automata;
using Wend.Graph;
using Wend.Graph.Indexes;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Indexes;

/// <summary>
/// A query that only goes down and up inside a document, so that a summary can answer it. Paths and XPath lower to it.
/// </summary>
internal sealed record Twig(TwigStep[] Steps) : TwigTest;

/// <summary>A move, and then a test of where it ends.</summary>
internal abstract record TwigStep(TwigTest? Test);

/// <summary>Along a path of edges.</summary>
internal sealed record DownStep(PathExpression Path, TwigTest? Test, Limits Limits) : TwigStep(Test)
{
    /// <summary>Made only once there is a summary to run it on.</summary>
    public Automaton Automaton => field ??= Automaton.Of(Path, Limits);
}

/// <summary>To each ancestor that is between so many levels up, where level 0 is the node itself.</summary>
internal sealed record UpStep(int Least, int Most, TwigTest? Test) : TwigStep(Test);

/// <summary>A <see cref="Twig"/> holds at a node if it leads somewhere from there.</summary>
internal abstract record TwigTest;

internal sealed record JoinedTests(bool IsAnd, TwigTest[] Parts) : TwigTest;

internal sealed record NegatedTest(TwigTest Negated) : TwigTest;

/// <summary>A test of the label that leads to a node, which is the same for all the nodes of a path.</summary>
internal sealed record LabelCondition(Func<Label, bool> Holds) : TwigTest;

/// <param name="Text">For people.</param>
/// <param name="Source">The values of a node.</param>
/// <param name="Holds">The test itself.</param>
/// <param name="Candidates">At least the values of an index that pass it.</param>
internal sealed record ValueTest(
    string Text, ValueSource Source, ValuePredicate Holds, Func<ValueIndex, ReadOnlyMemory<int>> Candidates) : TwigTest
{
    public static Func<ValueIndex, ReadOnlyMemory<int>> Compared(Comparison comparison, byte[] text) =>
        comparison.IfLess != comparison.IfGreater
            ? index => index.Beside(text, isBefore: comparison.IfLess)
            : index => comparison.IfEqual ? index.Equal(text) : index.All();

    public static Func<ValueIndex, ReadOnlyMemory<int>> Compared(Comparison comparison, double number) => index =>
        comparison is { IfLess: true, IfGreater: true }
            ? index.All()
            : index.Between(
                comparison.IfLess ? double.NegativeInfinity : number, comparison.IfGreater ? double.PositiveInfinity : number);
}
