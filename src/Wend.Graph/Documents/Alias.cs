namespace Wend.Graph.Documents;

/// <summary>
/// A further name under which links find a source, or one of its nodes. A real name wins over any alias. The aliases of a name
/// are tried by rank, lowest first, and one that leads nowhere is passed over.
/// </summary>
/// <param name="Name">
/// What links ask for. One that no link could spell, made by <see cref="Scope"/>, is private to a convention.
/// </param>
/// <param name="Rank">Two aliases of one rank that both serve a link are a finding.</param>
internal sealed record Alias(string Name, int Rank = 0)
{
    /// <summary>
    /// The one rank whose aliases are no rivals. Each is a context in which the link is used, as when two books share a chapter,
    /// so the link leads to what each of them finds.
    /// </summary>
    public const int ContextRank = 1 << 30;

    /// <summary>The name that it stands for, which may be an alias in turn. Null for the source that declares it.</summary>
    public string? Target { get; init; }

    /// <summary>
    /// The fragment that it stands for there. A link's own fragment is then taken to be inside that: see <see cref="Within"/>.
    /// </summary>
    public string? Fragment { get; init; }

    /// <summary>
    /// If set, it serves only the fragment <c>KEY</c>, and <c>KEY/rest</c> as <c>/rest</c>, and no later alias is then tried.
    /// A key that ends in a full stop is instead a prefix that is taken off. Later aliases are then tried if its target is a
    /// <see cref="Scope"/>.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>Whether it serves only the fragments that are anchors of the source that declares it.</summary>
    public bool IsForOwnAnchors { get; init; }

    public static string Scope(string kind, string name) => $"\0{kind} {name}";

    public static bool IsScope(string name) => name.StartsWith('\0');

    /// <summary>
    /// A source whose first link is to this name <em>forwards</em>: links pass through it, by an alias of its own name. No source
    /// can have this name, so it is where those links end if that alias leads nowhere.
    /// </summary>
    public static string VacancyFor(string source) => Scope("vacancy", source);

    /// <summary>
    /// The fragment for one inside another. A document declares an anchor of this spelling for each that it has.
    /// </summary>
    public static string? Within(string? outer, string? inner) =>
        outer is null ? inner : inner is null ? outer : inner.StartsWith('/') ? outer + inner : $"{outer}#{inner}";
}

/// <summary>What the link check makes of a link that leads nowhere. The numbers are stored, so they never change.</summary>
[Flags]
internal enum Leniency
{
    None = 0,

    /// <summary>Wend cannot know where it should lead, so it is not judged.</summary>
    NotJudged = 1,

    /// <summary>Its fragment is not judged.</summary>
    AnyFragment = 2,

    /// <summary>It is not broken if some source lies in the folder that it names.</summary>
    FolderSuffices = 4,

    /// <summary>
    /// It is judged only if another source has declared an alias of its first choice, and so gives it a context.
    /// </summary>
    NeedsContext = 8,

    /// <summary>Its target was on disk and was left out, so it is judged only if that becomes a source.</summary>
    Unread = 16,

    /// <summary>A circle among the aliases of its first choice is no finding.</summary>
    MayCircle = 256,
}

/// <summary>What holds for the links to one of a document's targets.</summary>
internal sealed record LinkRule
{
    public static LinkRule Usual { get; } = new();

    public static LinkRule NotJudged { get; } = new() { Leniency = Leniency.NotJudged };

    public Leniency Leniency { get; init; }

    /// <summary>A name that is tried before the target itself.</summary>
    public string? FirstChoice { get; init; }

    /// <summary>The fragment to ask of the first choice, if that is not the link's own.</summary>
    public string? FirstFragment { get; init; }
}
