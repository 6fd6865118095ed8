using System.Collections.Immutable;
using Wend.Languages.Schemas;

namespace Wend.Languages.Paths;

/// <summary>
/// Something that holds or not at a node. Conditions are told apart by identity, because each occurrence
/// is evaluated only for the nodes that can reach it.
/// </summary>
internal abstract class Condition
{
    public virtual int Depth => 1;

    /// <summary>The parts that the node's own text does not decide.</summary>
    public virtual IEnumerable<Condition> Atoms => [this];

    /// <summary>Those among them that follow a path, which the node's own site cannot always decide.</summary>
    public IEnumerable<Condition> PathAtoms => Atoms.Where(atom => atom is not IsNamed);

    /// <summary>Those that it follows itself.</summary>
    public PathExpression[] Paths => this switch
    {
        Reaches reaches => [reaches.Path],
        ComparesPaths both => [both.Left, both.Right],
        _ => [],
    };

    /// <inheritdoc cref="PathExpression.Copy"/>
    public Condition Copy() => With(path => path.Copy());

    /// <summary>The same condition with each of its paths replaced.</summary>
    public Condition With(Func<PathExpression, PathExpression> replace) => this switch
    {
        Reaches reaches => new Reaches(replace(reaches.Path)),
        ComparesPaths both => new ComparesPaths(replace(both.Left), both.Comparison, replace(both.Right), both.AsNumbers),
        Not not => new Not(not.Negated.With(replace)),
        AllOf all => new AllOf([.. all.Parts.Select(part => part.With(replace))]),
        AnyOf any => new AnyOf([.. any.Parts.Select(part => part.With(replace))]),
        _ => this,
    };

    /// <summary>Whether it has a cast, other than in its paths.</summary>
    public bool HasCast => this switch
    {
        Not not => not.Negated.HasCast,
        Junction junction => junction.Parts.Any(part => part.HasCast),
        _ => this is IsInClass,
    };
}

internal abstract class Junction(ImmutableArray<Condition> parts, string word) : Condition
{
    public ImmutableArray<Condition> Parts => parts;

    public override int Depth { get; } = 1 + parts.Select(part => part.Depth).DefaultIfEmpty().Max();

    public override IEnumerable<Condition> Atoms => parts.SelectMany(part => part.Atoms);

    public override string ToString() =>
        string.Join($" {word} ", parts.Select(part => part is Junction ? $"({part})" : $"{part}"));
}

internal sealed class AllOf(ImmutableArray<Condition> parts) : Junction(parts, "and");

internal sealed class AnyOf(ImmutableArray<Condition> parts) : Junction(parts, "or");

internal sealed class Not(Condition negated) : Condition
{
    public Condition Negated => negated;

    public override int Depth { get; } = negated.Depth + 1;

    public override IEnumerable<Condition> Atoms => negated.Atoms;

    public override string ToString() => negated is Junction ? $"not ({negated})" : $"not {negated}";
}

/// <summary>The path leads somewhere. A comparison with a constant is this too: <c>p = 1</c> is <c>p[. = 1]</c>.</summary>
internal sealed class Reaches(PathExpression path) : Condition
{
    public PathExpression Path => path;

    public override int Depth => path.Depth + 1;

    public override string ToString() => $"{path}";
}

/// <summary>Some text that one path reaches compares as stated with some text that the other reaches.</summary>
internal sealed class ComparesPaths(PathExpression left, Comparison comparison, PathExpression right, bool asNumbers = false)
    : Condition
{
    /// <summary>Whether only the texts that read as numbers count, and as numbers.</summary>
    public bool AsNumbers => asNumbers;

    public PathExpression Left => left;

    public Comparison Comparison => comparison;

    public PathExpression Right => right;

    public override int Depth => Math.Max(left.Depth, right.Depth) + 1;

    public override string ToString() =>
        asNumbers ? $"number({left}) {comparison} number({right})" : $"{left} {comparison} {right}";
}

/// <summary>A test of an RDF literal's language or datatype, which any other node fails.</summary>
/// <param name="function"><c>lang</c> or <c>datatype</c>.</param>
/// <param name="test">Of what that gives.</param>
internal sealed class TestsLiteral(string function, TextTest test) : Condition
{
    public string Function => function;

    public TextTest Test => test;

    public override IEnumerable<Condition> Atoms => [];

    public override string ToString() => string.Join($"{function}(.)", $"{test}".Split('.', 2));
}

/// <summary>The step <c>node("name")</c>.</summary>
internal sealed class IsNamed(string name) : Condition
{
    public string Name => name;

    public override string ToString() => $"node({QueryText.Quote(name)})";
}

/// <summary>What <c>doc(X)</c> becomes when rules are read as a path.</summary>
internal sealed class IsDocument : Condition
{
    public static TestStep Step { get; } = new(new IsDocument());

    public override IEnumerable<Condition> Atoms => [];

    public override string ToString() => "doc(.)";
}

/// <summary>Holds outside the documents and values that programs export. It keeps a stored program from reading those.</summary>
internal sealed class IsStored : Condition
{
    public static TestStep Step { get; } = new(new IsStored());

    public override IEnumerable<Condition> Atoms => [];

    public override string ToString() => "stored(.)";
}

/// <summary>A <b>cast</b>, such as <c>is Project</c>.</summary>
/// <param name="schemaClass">The class.</param>
/// <param name="number">Its number in its schema.</param>
/// <param name="offset">Where it is written.</param>
internal sealed class IsInClass(SchemaClass schemaClass, int number, int offset) : Condition
{
    public SchemaClass Class => schemaClass;

    public int Number => number;

    public int Offset => offset;

    public override IEnumerable<Condition> Atoms => [];

    public override string ToString() => $"is {schemaClass.Name}";
}
