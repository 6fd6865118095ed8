using System.CommandLine;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class BackupCommand : ExampleCommand
{
    public BackupCommand(Terminal terminal)
        : base("backup", "Write one version of everything to a file, while writes go on.", "wend backup monday.wend")
    {
        var file = this.AddArgument<string>("file", "The file to write", ArgumentArity.ExactlyOne);
        var options = new DatabaseOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(file);
            if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            {
                throw ProblemException.BadInput($"{path}: no file can be made there");
            }
            await using var database = await options.OpenAsync(parsed, cancellation);

            // An earlier backup of that name stays until this one is whole and on disk.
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
            terminal.Print($"{path}: {new FileInfo(path).Length} bytes");
        });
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
        var file = this.AddArgument<string>("file", "The backup", ArgumentArity.ExactlyOne);
        var replace = this.AddOption<bool>("--replace", null, "Drop what the database holds, which must otherwise be nothing");
        var options = new DatabaseOptions(this, mayCreate: true);
        var limits = new LimitOptions(this);
        SetAction(async (parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(file);
            await using var backup = File.Exists(path)
                ? File.OpenRead(path)
                : throw ProblemException.BadInput($"{path}: no such file");
            await using var database = await options.OpenAsync(parsed, cancellation, create: true, limits.Read(parsed));
            var written = await database.RestoreAsync(backup, parsed.GetValue(replace), cancellation);
            terminal.Print($"version {written.Version}: restored");
        });
    }
}
