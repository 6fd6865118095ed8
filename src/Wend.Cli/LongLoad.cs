using Wend.Client;
using Wend.Cluster.Messages;
using Wend.Cluster.Writing;
using Wend.Graph;

namespace Wend.Cli;

/// <summary>
/// Writes many files as several versions, so that an interruption loses only the last. All are parsed beforehand, so that a bad
/// one still changes nothing.
/// </summary>
/// <param name="load">Writes one batch.</param>
/// <param name="mostFiles">In one batch; zero for no bound, and null for the usual ones.</param>
internal sealed class LongLoad(FileLoad load, int? mostFiles)
{
    public const int UsualBatch = 250_000;
    private const long UsualBytes = 1L << 30;

    public async Task<WriteResult> WriteAsync(
        Func<WriteBatch, Task<WriteResult>> write, InspectedFile[] files, string[] deleted, CancellationToken cancellation)
    {
        var batches = BatchesOf(files);
        if (!load.SkipsInvalid) await RehearseAsync(batches.Skip(1), cancellation);
        var whole = new WriteResult(0);
        foreach (var (at, batch) in batches.Index())
        {
            var result = await load.WriteAsync(write, batch, at == batches.Count - 1 ? deleted : []);
            whole = result with { Skipped = [.. whole.Skipped, .. result.Skipped] };
        }

        return whole;
    }

    /// <summary>Parses the files and stores nothing. Returns the names of those that a load would skip.</summary>
    public Task<List<string>> RehearseAsync(InspectedFile[] files, CancellationToken cancellation) =>
        RehearseAsync(BatchesOf(files), cancellation);

    /// <summary>If a file of a folder makes the work fail, adds how many others would, and how to go on.</summary>
    public async Task<T> ExplainingAsync<T>(Task<T> work, InspectedFile[] files, CancellationToken cancellation)
    {
        try
        {
            return await work;
        }
        catch (Exception error) when (FailureOf(error) is { Error: WendError.BadInput or WendError.OverLimit } failure)
        {
            var ofFolders = Array.FindAll(files, file => file.File.Origin.MayBeBare);
            if (!ofFolders.Any(file => failure.Message.StartsWith(file.Name + ":", StringComparison.Ordinal))) throw;

            var bad = await new LongLoad(load with { SkipsInvalid = true }, mostFiles).RehearseAsync(ofFolders, cancellation);
            var others = bad.Count switch
            {
                <= 1 => "no other file fails",
                2 => "1 more file fails",
                _ => $"{bad.Count - 1:N0} more files fail",
            };
            throw new WendException(
                failure.Error,
                $"{failure.Message} ({others}; go on with --skip-invalid, or leave files out with --exclude GLOB)");
        }
    }

    private static WendException? FailureOf(Exception error) => error as WendException ?? (error as ProblemException)?.ToPublic();

    private List<List<InspectedFile>> BatchesOf(InspectedFile[] files)
    {
        List<List<InspectedFile>> batches = [[]];
        var bytes = 0L;
        foreach (var file in files)
        {
            if (mostFiles != 0 && (batches[^1].Count == (mostFiles ?? UsualBatch) || (mostFiles is null && bytes > UsualBytes)))
            {
                batches.Add([]);
                bytes = 0;
            }

            // A pipe can be read only once, and the first batch is.
            batches[file.File.Length == 0 ? 0 : ^1].Add(file);
            bytes += file.File.Length;
        }

        batches.RemoveAll(batch => batch is [] && batch != batches[0]);
        return batches;
    }

    private async Task<List<string>> RehearseAsync(IEnumerable<List<InspectedFile>> batches, CancellationToken cancellation)
    {
        async Task<WriteResult> ParseAsync(WriteBatch batch)
        {
            var parser = new BatchParser(batch.Read, load.Options.Limits, keeper: null);
            await parser.ParseAsync(batch.Put, cancellation);

            // Warnings are left to the real load, which would repeat them.
            return parser.ResultAt(0) with { Warnings = [] };
        }

        List<string> skipped = [];
        foreach (var batch in batches) skipped.AddRange((await load.WriteAsync(ParseAsync, batch, [])).Skipped);
        return skipped;
    }
}
