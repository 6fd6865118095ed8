using Wend.Graph;

namespace Wend.Local;

/// <summary>The failures of a site that no input explains.</summary>
internal static class Bugs
{
    /// <summary>Whether an exception is neither a refusal nor something that a budget turns into one.</summary>
    public static bool IsBug(Exception error) => error.GetBaseException()
        is not (ProblemException or OperationCanceledException or OutOfMemoryException or InsufficientExecutionStackException);

    public static ProblemException SiteFailed(Exception error) => new(ProblemKind.Internal, $"a site failed: {error.Message}");
}
