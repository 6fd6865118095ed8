using System.CommandLine;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class SiteOption(Command command)
{
    private const int UsualSites = 4;

    private readonly Option<int?> _sites =
        command.AddNumber("--sites", "N", $"The number of partitions [default: {UsualSites}]", SiteLayout.MaxSites);

    public SiteLayout Read(ParseResult parsed) => new(parsed.GetValue(_sites) ?? UsualSites);
}
