using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>A path as written, which may yet turn out to start with a variable.</summary>
internal sealed class WrittenPath(PathExpression path, int offset) : Term
{
    public PathExpression Path => path;

    public int Offset => offset;

    public override string ToString() => $"{path}";
}

/// <summary>A query whose names are not yet resolved.</summary>
internal sealed class WrittenQuery(WrittenBlock[] blocks, long limit = long.MaxValue) : Term
{
    public WrittenBlock[] Blocks => blocks;

    public long Limit => limit;

    // No two are alike as keys of a group.
    public override string ToString() => $"(select {GetHashCode()})";
}

/// <summary>
/// What a path's end must be: named by a variable, equal to a constant, and the start of further paths. Each is optional.
/// </summary>
internal sealed record TreePattern(int Offset, string? Variable, Literal? Constant, Generator[] Members);

internal sealed record Generator(Term Source, TreePattern Target);

internal sealed record WrittenBlock(Item[] Items, Generator[] From, Term? Where)
{
    public bool IsDistinct { get; init; }

    public Generator[] GroupBy { get; init; } = [];

    public Term? Having { get; init; }

    public SortKey[] Order { get; init; } = [];
}
