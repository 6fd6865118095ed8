using Wend.Engine.Values;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>What a <see cref="Formula"/> makes of its term's values.</summary>
internal enum Gives
{
    /// <summary>The list of them, as one value.</summary>
    List,

    /// <summary>The first, if it is a node, and otherwise a number.</summary>
    Node,

    /// <summary>A number that is the same for first values that are equal.</summary>
    Hash,
}

/// <summary>A term of <c>select</c> as a function. It reads no data: all that it knows is <see cref="Given"/>.</summary>
/// <param name="Term">The term.</param>
/// <param name="Parameters">The variables as the term names them.</param>
/// <param name="Arguments">What stands for each of those in the rule.</param>
internal sealed record Formula(Term Term, Var[] Parameters, Expression[] Arguments) : Applied("$formula", Arguments)
{
    public Gives Gives { get; init; }

    public static Formula Of(Term term, Gives gives = Gives.List)
    {
        static IEnumerable<Var> VariablesIn(Term term) =>
            term is Given given ? [given.Variable] : term.Parts.SelectMany(VariablesIn);
        Var[] parameters = [.. VariablesIn(term).Distinct()];
        return new Formula(term, parameters, [.. parameters]) { Gives = gives };
    }

    public override string ToString() => Gives == Gives.List ? $"{Term}" : $"{Gives.ToString().ToLowerInvariant()}({Term})";
}

/// <summary>The values of a variable of the rule or, if that holds <see cref="Several"/> lists, of one of those.</summary>
internal sealed class Given(Var variable, int? part = null) : Term
{
    public Var Variable => variable;

    public int? Part => part;

    public override string ToString() => part is null ? $"{variable}" : $"{variable}[{part}]";
}

/// <summary>In a <see cref="TermGoal"/>, the nodes that a path reaches from its node, in document order.</summary>
internal sealed class Nodes(PathExpression path) : Term
{
    public PathExpression Path => path;

    public override string ToString() => path is Sequence { Parts: [] } ? "." : $"{path}";
}

/// <summary>In a <see cref="TermGoal"/>, the key by which its node sorts in document order.</summary>
internal sealed class PlaceKey : Term
{
    public override string ToString() => "$place(.)";
}

/// <summary>What a query gives, from its rows in order: fused, made distinct, and cut to its limit.</summary>
internal sealed class Finished(Term rows, Selection query) : Term
{
    public Selection Query => query;

    public override IEnumerable<Term> Parts => [rows];

    public override string ToString() => $"rows({rows})";
}

/// <summary>The functions of terms that only lowering uses.</summary>
internal static class Inner
{
    /// <summary>Its arguments' lists as <see cref="Several"/>.</summary>
    public const string Parts = "$parts";

    /// <summary>Its arguments' keys joined. Each argument is one of the next four, or a <see cref="PlaceKey"/>.</summary>
    public const string SortKey = "$order";
    public const string Ascending = "$ascending";
    public const string Descending = "$descending";
    public const string BreakingTies = "$breaking-ties";
    public const string Position = "$position";

    /// <summary>The same for the bindings of one group.</summary>
    public const string GroupKey = "$group";

    /// <summary>The same for rows that are fused, and otherwise the second argument, which tells all rows apart.</summary>
    public const string FusionKey = "$fusion";

    public const string Json = "$json";

    /// <summary>Each value as <see cref="Comparisons.Stripped"/> leaves it.</summary>
    public const string Stripped = "$stripped";

    /// <summary>Each value that has a text, as a comparison of two paths sees it.</summary>
    public const string PathText = "$path-text";

    public static Call KeyBy(SortOrder order, Term term) => new(
        order switch { SortOrder.Ascending => Ascending, SortOrder.Descending => Descending, _ => BreakingTies }, term);
}
