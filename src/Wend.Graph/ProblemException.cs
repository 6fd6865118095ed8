namespace Wend.Graph;

/// <summary>Why a request was not carried out. Hosts turn this into an exit status or an HTTP status.</summary>
internal enum ProblemKind
{
    BadInput,
    OverLimit,
    TimedOut,
    Unavailable,
    NotFound,
    Conflict,

    /// <summary>A write surely did not commit, because an actor restarted or moved, and can be made again.</summary>
    Interrupted,

    /// <summary>Other requests have what this one needs, so it is worth another try.</summary>
    Busy,

    /// <summary>A bug, which another try would only meet again.</summary>
    Internal,

    /// <summary>An operator has stopped it.</summary>
    Cancelled,
}

/// <summary>A line and a column, both counted from 1.</summary>
internal readonly record struct TextPosition(long Line, long Column)
{
    public static TextPosition Start => new(1, 1);

    /// <summary>The position just past some UTF-8 text that begins here.</summary>
    public TextPosition After(ReadOnlySpan<byte> text)
    {
        var lastBreak = text.LastIndexOf((byte)'\n');
        var width = System.Text.Encoding.UTF8.GetCharCount(text[(lastBreak + 1)..]);
        return lastBreak < 0 ? new(Line, Column + width) : new(Line + text.Count((byte)'\n'), 1 + width);
    }
}

/// <summary>A failure whose message is written for the user. Any other exception is a bug.</summary>
internal sealed class ProblemException(ProblemKind kind, string message, TextPosition? position = null) : Exception(message)
{
    public ProblemKind Kind { get; } = kind;

    /// <summary>Where in the input it arose, until <see cref="In"/> moves that into the message.</summary>
    public TextPosition? Position { get; } = position;

    /// <summary>The problem as it was before <see cref="In"/>, if it came from that.</summary>
    public ProblemException? Unplaced { get; private init; }

    /// <summary>Whether the database's server is away, as opposed to refusing, so that waiting for it makes sense.</summary>
    public bool IsOutage { get; init; }

    public static ProblemException BadInput(string message, TextPosition? position = null) =>
        new(ProblemKind.BadInput, message, position);

    public static ProblemException Unavailable(string message) => new(ProblemKind.Unavailable, message);

    /// <summary>The same problem, placed at <paramref name="fallback"/> unless it has a position already.</summary>
    public ProblemException At(TextPosition fallback) => new(Kind, Message, Position ?? fallback);

    /// <summary>The same problem as <c>source:line:column: message</c>.</summary>
    public ProblemException In(string source) =>
        new(Kind, Position is { } at ? $"{source}:{at.Line}:{at.Column}: {Message}" : $"{source}: {Message}")
        {
            Unplaced = this,
        };
}
