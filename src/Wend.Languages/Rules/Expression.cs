using System.Globalization;

namespace Wend.Languages.Rules;

/// <summary>A term of a rule. It gives one value, or none if a function cannot use its arguments.</summary>
internal abstract record Expression
{
    /// <summary>Where the program has it.</summary>
    public int Offset { get; init; }

    public virtual IEnumerable<Var> Variables => [];

    /// <summary>The same with each variable replaced.</summary>
    public Expression With(Func<Var, Expression> replace) => this switch
    {
        Var variable => replace(variable),
        Applied call => call with { Arguments = Array.ConvertAll(call.Arguments, argument => argument.With(replace)) },
        _ => this,
    };
}

internal sealed record Var(string Name) : Expression
{
    /// <summary>Whether it starts with a capital. The others get no column, and may be free under <c>not</c>.</summary>
    public bool IsShown => Name[0] != '_';

    public override IEnumerable<Var> Variables => [this];

    public bool Equals(Var? other) => Name == other?.Name;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Name;
}

internal sealed record Fixed(Constant Value) : Expression
{
    public static Fixed Of(string text) => new(new Constant(ConstantKind.String, text));

    public static Fixed Of(long number) => new(new Constant(ConstantKind.Number, number.ToString(CultureInfo.InvariantCulture)));

    public override string ToString() => $"{Value}";
}

/// <summary>A function or an operator. Those that users cannot write are in <see cref="Builtins"/>.</summary>
internal record Applied(string Function, params Expression[] Arguments) : Expression
{
    /// <summary>For an aggregate, as written after <c>by</c>.</summary>
    public SortTerm[] Order { get; init; } = [];

    public bool IsDistinct { get; init; }

    public override IEnumerable<Var> Variables =>
        Arguments.Concat(Order.Select(key => key.Value)).SelectMany(argument => argument.Variables);

    public override string ToString() => char.IsLetter(Function[0]) || Function[0] == '$'
        ? $"{Function}({string.Join<Expression>(", ", Arguments)})"
        : $"({Arguments[0]} {Function} {Arguments[1]})";
}

internal enum SortOrder
{
    Ascending,
    Descending,

    /// <summary>Ascending, with no two values alike.</summary>
    BreakingTies,
}

internal sealed record SortTerm(Expression Value, SortOrder Order = SortOrder.Ascending);

/// <summary>Makes up variables and predicates. Each has a <c>#</c>, which no written name can have.</summary>
internal sealed class FreshNames
{
    private int _count;

    public static bool IsMadeUp(string name) => name.Contains('#');

    /// <summary>One that goes on from here, and leaves this one as it is.</summary>
    public FreshNames Copy() => new() { _count = _count };

    public Var NextVariable() => new($"_#{++_count}");

    public Var[] NextVariables(int count) => [.. Enumerable.Range(0, count).Select(_ => NextVariable())];

    public string NextPredicate(string purpose) => $"{purpose}#{++_count}";
}
