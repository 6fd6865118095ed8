using Wend.Client;
using Wend.Cluster.Messages;

namespace Wend.Cluster;

/// <summary>Opens a Wend database inside this process, with no server.</summary>
public static class EmbeddedWend
{
    /// <summary>Opens a database, making it if there is none. One process can have it open at a time.</summary>
    /// <param name="location">A folder for SQLite, or <c>postgres://USER@HOST:PORT/NAME</c>.</param>
    /// <param name="sites">The number of partitions, from 1 to 64, if the database is new.</param>
    /// <param name="cancellationToken">Stops the wait for recovery.</param>
    /// <exception cref="WendException">It is in use, has a newer format, or cannot be reached.</exception>
    public static async Task<IWendDatabase> OpenAsync(
        string location, int? sites = null, CancellationToken cancellationToken = default)
    {
        var settings = new DatabaseSettings { Sites = sites };
        var opening = Task.Run(() => Database.OpenAsync(location, settings, cancellationToken), cancellationToken);
        return await opening.Translated().ConfigureAwait(false);
    }
}
