namespace Wend.Cluster.Messages;

internal interface IDirectoryMessage : IRouted;

internal interface IViewMessage : IRouted
{
    string ViewId { get; }
}

/// <summary>A view. Defining a name again makes a new one.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="Query">The JSON of its query.</param>
/// <param name="Id">Unique, and the name of its actor.</param>
/// <param name="CreatedAfter">Its log starts here. No cursor of an earlier view of its name is later than this.</param>
/// <param name="Failure">Why it has stopped, if it has.</param>
internal sealed record ViewDefinition(string Name, string Query, string Id, long CreatedAfter, string? Failure = null)
{
    /// <summary>The id that it was defined with. Each new try after a failure has another, which starts with this.</summary>
    public string Origin => OriginOf(Id);

    public static string OriginOf(string id) => id.Split('-')[0];

    public ViewDefinition NewTry(long after) =>
        this with { Id = $"{Origin}-{Guid.NewGuid():N}", CreatedAfter = after, Failure = null };
}

/// <summary>Tells the sequencer the oldest version that views may need, and asks for a <see cref="VersionVisible"/>.</summary>
/// <param name="Floor">The version.</param>
/// <param name="WantsEach">Whether to be told of each new version from now on.</param>
internal sealed record ViewFloor(long Floor, bool WantsEach) : ISequencerMessage;

internal sealed record VersionVisible(ReadPoint Point) : IDirectoryMessage;

/// <summary>Answered by <see cref="ViewsFound"/>, once the directory has got to <paramref name="AtLeast"/>.</summary>
internal sealed record DefineView(string Name, string Query, string Id, long AtLeast) : IDirectoryMessage, IJournalled
{
    /// <summary>If set, it is defined only in place of the view with this id. The empty id stands for no view.</summary>
    public string? OnlyInPlaceOf { get; init; }
}

internal sealed record DropView(string Id) : IDirectoryMessage, IJournalled;

/// <summary>
/// Asks for the view of a name, or for all. Answered by <see cref="ViewsFound"/>, once the directory has got to
/// <paramref name="AtLeast"/>.
/// </summary>
internal sealed record FindViews(string? Name, long AtLeast = 0) : IDirectoryMessage;

internal sealed record ViewsFound(ViewDefinition[] Views) : IWire;

/// <summary>Answered by the floor, as <see cref="Committed"/>, once every view has logged all up to a version.</summary>
internal sealed record TidyViews(long AtLeast) : IDirectoryMessage;

/// <summary>A view's report to the directory.</summary>
/// <param name="ViewId">The view.</param>
/// <param name="Logged">Its journal is complete up to this version.</param>
/// <param name="WantsAssignment">Whether to answer.</param>
/// <param name="Failure">Why it cannot go on, if it cannot.</param>
internal sealed record ViewReport(string ViewId, long Logged, bool WantsAssignment, string? Failure = null) : IDirectoryMessage;

/// <summary>
/// What a view has to do. Of the versions after <paramref name="Start"/> up to <paramref name="Through"/>, only those listed can
/// affect it.
/// </summary>
/// <param name="View">The view.</param>
/// <param name="Start">Its journal is complete up to this version.</param>
/// <param name="LastAffecting">
/// No version after this one, up to the start, could affect it. State from before this one is out of date.
/// </param>
/// <param name="Versions">In order.</param>
/// <param name="Through">How far the list goes.</param>
/// <param name="Point">Where the sites are.</param>
internal sealed record Assignment(
    ViewDefinition View, long Start, long LastAffecting, long[] Versions, long Through, ReadPoint Point) : IViewMessage
{
    public string ViewId => View.Id;
}

/// <summary>The view is dropped, replaced or has failed. As a reply, it ends a subscription.</summary>
internal sealed record ViewEnded(string ViewId) : IViewMessage;

/// <summary>
/// Asks for the changes after a version. Answered by <see cref="ChangesRead"/> when there is news or after a while,
/// by <see cref="NotKept"/>, or by <see cref="ViewEnded"/>.
/// </summary>
internal sealed record ReadChanges(string ViewId, long After) : IViewMessage;

/// <summary>One version's rows, as JSON with a line break after each.</summary>
internal sealed record LoggedChange(long Version, byte[] Added, byte[] Removed, long Time)
{
    /// <summary>With something for the entry itself, so that many tiny changes count too.</summary>
    public long Size => 128L + Added.Length + Removed.Length;
}

/// <summary>All the changes after the version asked for, up to <paramref name="Through"/>.</summary>
internal sealed record ChangesRead(LoggedChange[] Changes, long Through) : IWire;

internal sealed record NotKept : IWire;

/// <summary>
/// Answered by <see cref="ViewProgress"/> or <see cref="ViewEnded"/>. With a version, that waits until the view is filled and has
/// reached it.
/// </summary>
internal sealed record DescribeView(string ViewId, long? AtLeast) : IViewMessage;

internal sealed record ViewProgress(long Version, long RowCount, long MemoryBytes, bool IsFilling) : IWire;
