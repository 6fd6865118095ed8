using Wend.Engine.Runtime;
using Wend.Languages;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Local;

/// <summary>The types of a query's rows, in any language.</summary>
internal static class RowTypes
{
    /// <summary>Each row has one of these.</summary>
    public static RowType[] Of(IQueryProgram program)
    {
        var spec = program.Spec;
        MemberType Texts(string label, Occurs occurs = Occurs.Once) => new(label, occurs, RowType.Text);
        MemberType[] If(bool isWanted, params MemberType[] members) => isWanted ? members : [];

        var (node, value, via) = (Texts("node"), Texts("value", Occurs.AtMostOnce), Texts("via", Occurs.AnyNumber));
        var nearest = new RowType([Texts("word"), node, Texts("distance"), .. If(spec.Witness, via)]);
        var (line, source) = (Texts("line", Occurs.AtMostOnce), Texts("source", Occurs.AtMostOnce));
        var reason = new RowType(Texts("depth"), Texts("fact"), line, source);
        var route = If(spec.Witness, via, Texts("steps", Occurs.AnyNumber));
        return spec.Language switch
        {
            Language.Path => [new([.. If(spec.Pairs, Texts("from")), node, value, .. route])],
            Language.XPath or Language.Xslt => [new(Texts(program.Columns![0]), value)],
            Language.Select => SelectTypes.Of(SelectQuery.Parse(spec.Read(), spec.Prefixes).Body),
            Language.Rules => RuleTypes.Of(
                RuleSet.Parse(spec.Read(), spec.Prefixes, new FreshNames(), stored: null),
                If(spec.Why, new MemberType("why", Occurs.AnyNumber, reason))),
            Language.Search => [new(node, Texts("score"), value, new("nearest", Occurs.AnyNumber, nearest))],
            Language.Check => [new(program.Columns!.Select(column => Texts(column))) { IsLoose = true }],
            _ => [RowType.Open],
        };
    }
}
