using System.CommandLine;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class BackupCommand : ExampleCommand
{
    public BackupCommand(Terminal terminal)
        : base("backup", "Write one version of everything to a file, while writes go on.", "wend backup monday.wend")
    {
        var file = this.AddArgument<string>("file", "The file to write, or - for standard output", ArgumentArity.ExactlyOne);
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(file);
            if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            {
                throw ProblemException.BadInput($"{path}: no file can be made there");
            }
            await using var database = await options.OpenAsync(parsed, cancellation);
            if (path is "-" or "/dev/stdout")
            {
                if (terminal.OutputIsScreen) throw ProblemException.BadInput("a backup is not text; send it to a file or a pipe");
                await PourAsync(database, terminal.Output, cancellation);
                return;
            }

            await using var pipe = OpenIfPipe(path);
            if (pipe is not null)
            {
                await PourAsync(database, pipe, cancellation);
                return;
            }
            await SaveAsync(database, path, cancellation);
            terminal.Print($"{path}: {new FileInfo(path).Length} bytes");
        });
    }

    /// <summary>A rename would put a file in place of a pipe or a device, so those are written to. They have no length.</summary>
    private static FileStream? OpenIfPipe(string path)
    {
        if (!File.Exists(path)) return null;
        var target = File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
        if (target is FileInfo { Exists: true, Length: > 0 }) return null;

        var opened = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!opened.CanSeek || Path.GetDirectoryName(target.FullName) == "/dev") return opened;
        opened.Dispose();
        return null;
    }

    // Other commands are done when their reader leaves, but half a backup is none.
    private static async Task PourAsync(IWendDatabase database, Stream output, CancellationToken cancellation)
    {
        try
        {
            await database.BackupAsync(output, cancellation);
            await output.FlushAsync(cancellation);
        }
        catch (IOException error) when (Terminal.IsClosedPipe(error))
        {
            throw ProblemException.Unavailable("the reader closed the pipe before the backup was whole");
        }
    }

    // An earlier backup of that name stays until this one is whole and on disk.
    private static async Task SaveAsync(IWendDatabase database, string path, CancellationToken cancellation)
    {
        var partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            await using (var output = File.Create(partial))
            {
                await database.BackupAsync(output, cancellation);
                output.Flush(flushToDisk: true);
            }
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}

internal sealed class RestoreCommand : ExampleCommand
{
    public RestoreCommand(Terminal terminal)
        : base(
            "restore",
            "Fill a database from a backup, whatever its store and number of sites.",
            "wend restore monday.wend --db postgres://wend@localhost/wend")
    {
        var file = this.AddArgument<string>("file", "The backup, or - for standard input", ArgumentArity.ExactlyOne);
        var replace = this.AddOption<bool>("--replace", null, "Drop what the database holds, which must otherwise be nothing");
        var options = new DatabaseOptions(this, mayCreate: true);
        var limits = new LimitOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(file);
            await using var backup = path == "-" ? terminal.Input()
                : File.Exists(path) ? File.OpenRead(path)
                : throw ProblemException.BadInput($"{path}: no such file");
            await using var database = await options.OpenAsync(parsed, cancellation, create: true, limits.Read(parsed));
            var written = await database.RestoreAsync(backup, parsed.GetValue(replace), cancellation);
            terminal.Print($"version {written.Version}: restored");
        });
    }
}
