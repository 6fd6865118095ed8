using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Formats.Files;

/// <summary>Parses files on all cores.</summary>
/// <param name="options">How to read them.</param>
/// <param name="skipsInvalid">Whether a bad file is a warning and not an error.</param>
/// <param name="warn">Takes remarks for the user, from any thread.</param>
internal sealed class FileLoader(ReadOptions options, bool skipsInvalid, Action<string> warn)
{
    private long _bytesRead;

    /// <summary>For a progress bar, which may ask from any thread.</summary>
    public long BytesRead => Interlocked.Read(ref _bytesRead);

    /// <exception cref="ProblemException">For the first bad file in the list, whichever was parsed first.</exception>
    public async Task<List<SourceChange>> ReadAsync(IReadOnlyList<SourceFile> files, CancellationToken cancellation)
    {
        var contents = new SourceContent?[files.Count];
        var problems = new ProblemException?[files.Count];
        var (taken, hasFailed) = (-1, false);

        // Files are taken in order, so all those before a bad one are finished even if the rest are not.
        void Work()
        {
            while (!Volatile.Read(ref hasFailed) && Interlocked.Increment(ref taken) is var at && at < files.Count)
            {
                try
                {
                    contents[at] = Read(files[at], cancellation);
                }
                catch (ProblemException problem)
                {
                    problems[at] = problem;
                    if (skipsInvalid) warn($"skipped {problem.Message}");
                    else Volatile.Write(ref hasFailed, true);
                }
            }
        }

        await Task.WhenAll(Enumerable.Range(0, Math.Min(files.Count, Environment.ProcessorCount))
            .Select(_ => Task.Factory.StartNew(Work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default))).WaitAsync(cancellation);
        if (hasFailed) throw problems.First(problem => problem is not null)!;
        return [.. files.Zip(contents).Where(read => read.Second is not null).Select(read => new SourceChange(read.First.Origin.Name, read.Second))];
    }

    private SourceContent Read(SourceFile file, CancellationToken cancellation)
    {
        try
        {
            using var bytes = new WatchedFile(file, this, cancellation);
            return SourceReader.Read(bytes, file.Origin, options, warn).Content;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw ProblemException.BadInput($"{file.Origin.Name}: {error.Message}");
        }
    }

    /// <summary>Opens the file only if it is read, reports progress, and lets a parser be cancelled.</summary>
    private sealed class WatchedFile(SourceFile file, FileLoader loader, CancellationToken cancellation) : ReadOnlyStream
    {
        private FileStream? _stream;
        private long _unreported = file.Length;

        public override long? KnownLength => file.Length;

        public override int Read(Span<byte> buffer)
        {
            cancellation.ThrowIfCancellationRequested();

            // In a folder, what has no length may be a pipe or a device, which would never end.
            if (file is { Length: 0, Origin.IsInFolder: true }) return 0;
            _stream ??= new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            var count = _stream.Read(buffer);
            Report(Math.Min(count, _unreported));
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            Report(_unreported);
            _stream?.Dispose();
            base.Dispose(disposing);
        }

        private void Report(long count)
        {
            _unreported -= count;
            Interlocked.Add(ref loader._bytesRead, count);
        }
    }
}
