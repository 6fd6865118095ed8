using Wend.Engine.Paths.Automata;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Tests.Engine;

public class AutomatonTests
{
    [Theory]
    [InlineData("a*", 1)]
    [InlineData("(a|b)*.(a|b)*", 1)]
    [InlineData("a+", 2)]
    [InlineData("a.c|b.c", 3)]
    [InlineData("a{2,4}", 5)]
    public void Is_deterministic_and_minimal(string path, int states)
    {
        var automaton = Compile(path);

        Assert.Equal((true, states), (automaton.IsDeterministic, automaton.StateCount));
    }

    [Fact]
    public void Stays_nondeterministic_where_determinism_would_explode_and_still_answers()
    {
        const string Path = "(a|b)*.a.(a|b){20}";
        var sites = LocalSites.With(
            ("g.edges", string.Concat(Enumerable.Range(0, 30).Select(at => $"{at},{(at == 3 ? 'a' : 'b')},{at + 1}\n"))));

        Assert.False(Compile(Path).IsDeterministic);
        Assert.Equal(["24"], sites.Ask(Path, "0").Nodes);
    }

    private static Automaton Compile(string path) =>
        Automaton.Of(PathQuery.Parse(new(path, Limits.Default), new Dictionary<string, string>()).Path, Limits.Default);
}
