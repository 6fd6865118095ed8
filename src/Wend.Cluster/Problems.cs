using Wend.Client;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>The engine's failures as the public exception, which the engine does not know.</summary>
internal static class Problems
{
    public static WendException ToPublic(this ProblemException problem) => new(Enum.Parse<WendError>(problem.Kind.ToString()), problem.Message);

    public static ProblemException TimedOut(TimeSpan timeout) => new(ProblemKind.TimedOut, $"timed out after {timeout.TotalSeconds:0.###} s");
}
