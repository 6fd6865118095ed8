namespace Wend.Client;

/// <summary>Why a request failed.</summary>
public enum WendError
{
    /// <summary>A query, an option or a source is malformed.</summary>
    BadInput = 0,

    /// <summary>The request went over a stated limit.</summary>
    OverLimit = 1,

    /// <summary>The request took longer than it was allowed.</summary>
    TimedOut = 2,

    /// <summary>The database, or a part of it, does not answer. Trying again may work.</summary>
    Unavailable = 3,

    /// <summary>No source or view has that name.</summary>
    NotFound = 4,

    /// <summary>A write's condition does not hold, or its idempotency key was used for a different write.</summary>
    Conflict = 5,

    /// <summary>The server wants a token, or one that may write.</summary>
    Unauthorized = 6,

    /// <summary>The server is running as many queries as it may. Trying again may work.</summary>
    Busy = 7,
}

/// <summary>A request failed, for a reason that its message tells a user.</summary>
/// <param name="error">The kind of failure.</param>
/// <param name="message">What went wrong, and where.</param>
public sealed class WendException(WendError error, string message) : Exception(message)
{
    /// <summary>The kind of failure.</summary>
    public WendError Error { get; } = error;
}
