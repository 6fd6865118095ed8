using System.Runtime.CompilerServices;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cluster.Messages;

/// <summary>The engine's failures as the public exception, which the engine does not know.</summary>
internal static class Problems
{
    // Released clients cannot read a kind that they do not know, so the public ones stay as they are.
    public static WendException ToPublic(this ProblemException problem) => new(
        problem.Kind switch
        {
            ProblemKind.Interrupted or ProblemKind.Internal => WendError.Unavailable,
            ProblemKind.Cancelled => WendError.TimedOut,
            var kind => Enum.Parse<WendError>(kind.ToString()),
        },
        problem.Message);

    public static async Task Translated(this Task task)
    {
        try
        {
            await task.ConfigureAwait(false);
        }
        catch (ProblemException problem)
        {
            throw problem.ToPublic();
        }
    }

    public static async Task<T> Translated<T>(this Task<T> task)
    {
        await ((Task)task).Translated().ConfigureAwait(false);
        return await task.ConfigureAwait(false);
    }

    public static async IAsyncEnumerable<T> Translated<T>(
        this IAsyncEnumerable<T> items, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var each = items.GetAsyncEnumerator(cancellation);
        await using (each.ConfigureAwait(false))
        {
            while (await each.MoveNextAsync().AsTask().Translated().ConfigureAwait(false)) yield return each.Current;
        }
    }

    /// <summary>The result of some work, or else the problem that it ran into.</summary>
    public static async Task<object> OrProblem<T>(Func<Task<T>> work)
        where T : class
    {
        try
        {
            return await work().ConfigureAwait(false);
        }
        catch (ProblemException problem)
        {
            return problem;
        }
    }

    public static ProblemException NoSuchSource(string name) => new(ProblemKind.NotFound, $"there is no source named '{name}'");
}
