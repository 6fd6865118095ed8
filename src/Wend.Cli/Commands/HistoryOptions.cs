using System.CommandLine;
using Wend.Client;

namespace Wend.Cli.Commands;

/// <summary>An option that names a version of the database's history.</summary>
internal sealed class PastOption
{
    private readonly Option<string?> _option;

    private PastOption(Command command, string name, string description) =>
        _option = command.AddOption<string?>(name, "VERSION|TIME", description);

    public static PastOption At(Command command) => new(command, "--at", "Read the database as it was then");

    public static PastOption Since(Command command) => new(command, "--since", "Give only what differs from then");

    public VersionOrTime? Read(ParseResult parsed) => parsed.GetValue(_option) is { } text ? VersionOrTime.Parse(text) : null;

    /// <summary>The sources of that version, or else of the present.</summary>
    public IAsyncEnumerable<SourceInfo> ListAsync(
        IWendDatabase database, string prefix, ParseResult parsed, CancellationToken cancellation) =>
        Read(parsed) is { } at ? database.ListAtAsync(at, prefix, cancellation) : database.ListAsync(prefix, cancellation);
}

internal sealed class HistoryOption(Command command)
{
    private readonly Option<string?> _option = command.AddOption<string?>(
        "--history", "all|90d|none", "From now on keep every version, or those of so many days; none drops what is kept");

    public HistoryLength? Read(ParseResult parsed) => parsed.GetValue(_option) is { } text ? HistoryLength.Parse(text) : null;
}
