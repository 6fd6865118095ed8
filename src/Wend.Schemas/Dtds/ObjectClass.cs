using Wend.Formats.Xml;

namespace Wend.Schemas.Dtds;

/// <summary>A member of a class.</summary>
/// <param name="Path">
/// The names that lead to it, of which the last may be an <c>@attribute</c> or <see cref="Particle.Text"/>.
/// </param>
/// <param name="Class">Its class, or null for a string.</param>
/// <param name="IsOptional">Whether it may be absent.</param>
/// <param name="Repeats">Whether it is a list.</param>
internal sealed record Member(string[] Path, string? Class, bool IsOptional, bool Repeats)
{
    /// <summary>For a group of children, the names that it can start with. Its path is then only its name.</summary>
    public string[]? Starts { get; init; }

    public bool IsChild => Path[0] is not (['@', ..] or Particle.Text) || Starts is not null;

    public string Name => string.Join('.', Path.Select(name => name == Particle.Text ? "content" : name));

    public override string ToString() =>
        $"{Name}: {(Repeats ? $"list({Class ?? "string"})" : Class ?? "string")}{(IsOptional ? "?" : "")}";
}

internal enum ClassShape
{
    /// <summary>An element, whose members are found by name.</summary>
    Inlined,

    /// <summary>An element, whose children come in the order of the members.</summary>
    Ordered,

    /// <summary>A group of children in that order.</summary>
    Sequence,

    /// <summary>One child or group, which is one of the members.</summary>
    Choice,
}

internal sealed record ObjectClass(string Name, ClassShape Shape, Member[] Members)
{
    /// <summary>Names that generated code needs for itself.</summary>
    public static string[] Reserved { get; } =
        ("Read Walk System List Queue XElement XNode XText Enumerable IEnumerable "
        + "Equals Finalize GetHashCode GetType MemberwiseClone ReferenceEquals ToString").Split(' ');

    public string? Base { get; init; }

    /// <summary>For a subclass, which of the optional children its elements have.</summary>
    public string[] Having { get; init; } = [];

    public string? Remark { get; init; }

    /// <summary>An element's attributes, and its text unless that has a place among its children.</summary>
    public static IEnumerable<Member> OwnMembers(Dtd dtd, string element, bool withText) => dtd.AttributesOf(element).Values
        .Where(rule => rule.Name.Split(':')[0] != "xmlns")
        .Select(rule => new Member([$"@{rule.Name}"], null, !rule.IsRequired, Repeats: false))
        .Concat(withText ? [new Member([Particle.Text], null, IsOptional: false, Repeats: false)] : []);

    public override string ToString() =>
        Shape switch { ClassShape.Choice => "choice", ClassShape.Sequence => "sequence", _ => "class" }
        + $" {Name}{(Base is null ? "" : $" inherit {Base}")} "
        + $"({string.Join(", ", Members.AsEnumerable())}){(Remark is null ? "" : $" % {Remark}")}";
}
