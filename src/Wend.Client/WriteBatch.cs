using System.Collections.ObjectModel;
using System.Text;

namespace Wend.Client;

/// <summary>A source to add or replace.</summary>
/// <param name="Name">Its name, against which its links are resolved. It is never taken for a file's path.</param>
/// <param name="Open">
/// Gives its bytes. It is called on any thread, and again if the write has to be repeated. The stream is disposed.
/// </param>
public sealed record SourcePut(string Name, Func<Stream> Open)
{
    /// <summary>
    /// A format's name, such as <c>xml</c> or <c>edges</c>. Otherwise the name's extension or the content tells.
    /// </summary>
    public string? Format { get; init; }

    /// <summary>
    /// What a leading <c>/</c> in its links stands for, such as <c>site/</c>. If this is not set, a source in a loaded folder
    /// gets that folder's root, and its settings for links where <see cref="ReadSettings"/> has none.
    /// </summary>
    public string Root { get => GivenRoot ?? ""; init => GivenRoot = value; }

    /// <summary>Any text, which <see cref="SourceInfo.Tag"/> gives back until the source next changes.</summary>
    public string Tag { get; init; } = "";

    /// <summary>
    /// Whether content that only resembles a format, under a name that tells none, is kept as a bare document and not refused.
    /// </summary>
    public bool MayBeBare { get; init; }

    /// <summary>A source with this text.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="text">Its content.</param>
    public static SourcePut OfText(string name, string text) =>
        new(name, () => new MemoryStream(Encoding.UTF8.GetBytes(text))) { IsText = true };

    internal string? GivenRoot { get; init; }

    /// <summary>In the writer's process, content of no known format is refused, and not kept as a bare document.</summary>
    internal bool MustBeRead { get; init; }

    /// <summary>Text was decoded once already, so an encoding that it declares no longer applies.</summary>
    internal bool IsText { get; init; }
}

/// <summary>Whether a source that does not parse is kept, as a bare document with its fault.</summary>
internal enum UnparsedFiles
{
    NotKept,
    Kept,
    KeptWithWarning,
}

/// <summary>How the sources of a batch are read.</summary>
public sealed record ReadSettings
{
    /// <summary>The encoding of sources that have no byte-order mark.</summary>
    public string? Encoding { get; init; }

    /// <summary>More attributes or members that hold a URI.</summary>
    public IReadOnlyList<string> Links { get; init; } = [];

    /// <summary>More attributes or members that hold ids of the same document.</summary>
    public IReadOnlyList<string> Idrefs { get; init; } = [];

    /// <summary>More attributes or members that give their owner an id.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>Whether a link to <c>p</c> finds only <c>p</c>, and one to <c>p/</c> only <c>p/index.html</c>.</summary>
    public bool StrictLinks { get; init; }

    /// <summary>
    /// Each as <c>GLOB=a.b.c</c>: in the sources that the glob fits, the nodes at those labels from the top hold links.
    /// </summary>
    public IReadOnlyList<string> LinksAt { get; init; } = [];

    /// <summary>The names of files that a link to their folder finds, best first.</summary>
    public IReadOnlyList<string> Indexes { get; init; } = [];

    /// <summary>
    /// External DTDs, by system identifier resolved against the name of the source that uses it. Nothing else is opened.
    /// </summary>
    public IReadOnlyDictionary<string, byte[]> Dtds { get; init; } = ReadOnlyDictionary<string, byte[]>.Empty;

    /// <summary>Names that have moved, with where to. The batch's links to such a name lead to its new place.</summary>
    public IReadOnlyDictionary<string, string> Redirects { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Whether a malformed source is left out with a warning. Otherwise it fails the batch.</summary>
    public bool SkipInvalid { get; init; }

    /// <summary>
    /// Files that exist but are left out, to which the batch's links are not called broken. A name that ends in a slash stands
    /// for all in that folder.
    /// </summary>
    public IReadOnlyList<string> Unread { get; init; } = [];

    /// <summary>Only in the writer's process. It comes before <see cref="SkipInvalid"/>.</summary>
    internal UnparsedFiles Unparsed { get; init; }

    /// <summary>Whether pages are cut down to their links and anchors, for a check of those alone.</summary>
    internal bool KeepsOnlyLinks { get; init; }

    /// <summary>Stands in for <see cref="Unread"/> where the writer's process can look on the disk.</summary>
    internal Func<string, bool>? IsUnread { get; init; }

    /// <summary>In the writer's process, hears of each source: its name, its links' targets, and those marked unread.</summary>
    internal Action<string, IReadOnlyList<string>, IReadOnlyCollection<string>>? OnLinks { get; init; }
}

/// <summary>Changes that commit together. A name may occur only once among them.</summary>
public sealed record WriteBatch
{
    /// <summary>The sources to add or replace.</summary>
    public IReadOnlyList<SourcePut> Put { get; init; } = [];

    /// <summary>The names of the sources to delete.</summary>
    public IReadOnlyList<string> Delete { get; init; } = [];

    /// <summary>Whether deleting a source that is not there fails the batch with <see cref="WendError.NotFound"/>.</summary>
    public bool DeleteMustExist { get; init; }

    /// <summary>How the sources are read.</summary>
    public ReadSettings Read { get; init; } = new();

    /// <summary>The commit's time, if not now. One before that of the last commit fails the batch.</summary>
    public DateTimeOffset? Time { get; init; }
}

/// <summary>What must hold for a write to happen. Otherwise it fails with <see cref="WendError.Conflict"/>.</summary>
public sealed record WriteConditions
{
    /// <summary>The database is still at this version.</summary>
    public long? IfVersion { get; init; }

    /// <summary>Every source or view that the write names exists, and has not changed after this version.</summary>
    public long? IfUnchangedSince { get; init; }

    /// <summary>No source or view that the write names exists.</summary>
    public bool IfAbsent { get; init; }

    /// <summary>
    /// Makes a retry safe: if this write was committed under this key, its version is given again and nothing changes.
    /// </summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>The <see cref="IfUnchangedSince"/> that asks only for existence, as <c>If-Match: *</c> does.</summary>
    internal const long AnyVersion = long.MaxValue;

    internal static WriteConditions None { get; } = new();

    internal bool AreOnNames => IfUnchangedSince is not null || IfAbsent;

    internal WriteConditions ForRestore() => AreOnNames
        ? throw new WendException(WendError.BadInput, "a restore names no source, so its condition can only be a version")
        : this;
}

/// <summary>A write is durable.</summary>
/// <param name="Version">The version that it made.</param>
public sealed record WriteResult(long Version)
{
    /// <summary>Remarks, such as that a source was skipped or its encoding guessed.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The names of the sources that <see cref="ReadSettings.SkipInvalid"/> left out.</summary>
    public IReadOnlyList<string> Skipped { get; init; } = [];
}

/// <summary>A source in a database.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Format">Its format's name, which is <c>bare</c> if only the name is kept.</param>
/// <param name="Bytes">Its size when it was last put.</param>
/// <param name="Version">The version that last changed it.</param>
public sealed record SourceInfo(string Name, string Format, long Bytes, long Version)
{
    /// <summary>The <see cref="SourcePut.Tag"/> that it was put with.</summary>
    public string Tag { get; init; } = "";
}
