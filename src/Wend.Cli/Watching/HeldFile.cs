namespace Wend.Cli.Watching;

/// <summary>What a <see cref="Mirror"/> knows of one name.</summary>
internal sealed class HeldFile
{
    /// <summary>As the file was when it was last inspected. Null has it inspected again.</summary>
    public FileStamp? Stamp { get; set; }

    /// <summary>Of the content that the database was last offered. Null if that is in doubt, which has it sent again.</summary>
    public string? Tag { get; set; }

    /// <summary>Whether the database has, or may have, a source of this name.</summary>
    public bool IsStored { get; set; }

    /// <summary>Whether the content last offered was refused, so that the database has an earlier one or none.</summary>
    public bool IsSkipped { get; set; }

    public DtdQuestions Questions { get; set; } = new();

    /// <summary>If it is a book, the names of its external entities.</summary>
    public IReadOnlyList<string> Parts { get; set; } = [];

    /// <summary>Where the stored document's links lead, as far as that is known.</summary>
    public IReadOnlyList<string> Targets { get; set; } = [];

    /// <summary>Those of the targets that are stored as on disk but not read.</summary>
    public IReadOnlyCollection<string> UnreadTargets { get; set; } = [];

    public void Doubt() => (Stamp, Tag) = (null, null);
}
