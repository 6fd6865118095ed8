using Wend.Cli.Output;

namespace Wend.Cli.Commands;

internal sealed class VerifyCommand : ExampleCommand
{
    private static readonly string[] Columns = ["site", "segment", "bytes", "state"];

    public VerifyCommand(Terminal terminal)
        : base(
            "verify",
            "Read every checksum, and list the segments that were not whole. The status is 1 if one cannot be repaired.",
            "wend verify",
            "wend verify --server http://127.0.0.1:7700")
    {
        var (output, options) = (new OutputOptions(this), new DatabaseOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var segments = await database.Verify().Select(row => row.Json).ToListAsync(cancellation);
            var byState = segments.ToLookup(segment => segment.GetProperty("state").GetString());
            RowPrinter.Print(byState["damaged"].Concat(byState["repaired"]), Columns, output.Read(parsed), terminal);

            var bytes = segments.Sum(segment => segment.GetProperty("bytes").GetInt64());
            terminal.Tell(
                $"{segments.Count:N0} segments of {bytes:N0} bytes read: "
                + $"{byState["repaired"].Count()} repaired, {byState["damaged"].Count()} damaged");
            return byState["damaged"].Any() ? ExitStatus.Violations : ExitStatus.Done;
        });
    }
}
