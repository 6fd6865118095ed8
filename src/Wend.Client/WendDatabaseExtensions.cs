namespace Wend.Client;

/// <summary>Short forms of the commonest calls.</summary>
public static class WendDatabaseExtensions
{
    /// <summary>Adds or replaces one source, and returns the new version.</summary>
    /// <param name="database">The database.</param>
    /// <param name="name">The source's name, whose extension tells its format.</param>
    /// <param name="text">Its content.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public static async Task<long> PutAsync(
        this IWendDatabase database, string name, string text, CancellationToken cancellationToken = default) =>
        (await database.WriteAsync(
            new WriteBatch { Put = [SourcePut.OfText(name, text)] },
            null,
            cancellationToken).ConfigureAwait(false)).Version;

    /// <summary>Deletes one source, which must exist, and returns the new version.</summary>
    /// <param name="database">The database.</param>
    /// <param name="name">The source's name.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public static async Task<long> DeleteAsync(
        this IWendDatabase database, string name, CancellationToken cancellationToken = default) =>
        (await database.WriteAsync(
            new WriteBatch { Delete = [name], DeleteMustExist = true },
            null,
            cancellationToken).ConfigureAwait(false)).Version;
}
