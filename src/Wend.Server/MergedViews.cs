using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Server;

/// <summary>
/// Several subscriptions as one, since a browser opens only six connections to a server. It ends when any of them does.
/// </summary>
internal static class MergedViews
{
    public static async IAsyncEnumerable<IReadOnlyList<ViewEventPart>> WatchAsync(
        Database database, IEnumerable<string> names, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var batches = Channel.CreateBounded<IReadOnlyList<ViewEventPart>>(1);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        async Task FollowAsync(string name)
        {
            try
            {
                await foreach (var parts in database.WatchPartsAsync(name, null, stop.Token))
                {
                    await batches.Writer.WriteAsync([.. parts.Select(part => part with { View = name })], stop.Token);
                }
            }
            catch (Exception error)
            {
                batches.Writer.TryComplete(error);
            }
        }

        yield return [];
        var following = Task.WhenAll(names.Select(FollowAsync));
        try
        {
            await foreach (var parts in batches.Reader.ReadAllAsync(cancellation)) yield return parts;
        }
        finally
        {
            await stop.CancelAsync();
            await following;
        }
    }
}
