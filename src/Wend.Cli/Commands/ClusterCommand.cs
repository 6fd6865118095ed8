using Wend.Cli.Output;

namespace Wend.Cli.Commands;

internal sealed class ClusterCommand : ExampleCommand
{
    public ClusterCommand(Terminal terminal)
        : base(
            "cluster",
            "List the members, with the sites that each holds, their sizes and their lag.",
            "wend cluster --server http://127.0.0.1:7700")
    {
        var (output, options) = (new OutputOptions(this), new DatabaseOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            await using var database = await options.OpenAsync(parsed, cancellation);
            var cluster = await database.DescribeAsync(cancellation);
            var rows =
                from member in cluster.Members
                let own = cluster.Sites.Where(site => site.Member == member.Address).ToList()
                select new
                {
                    Member = member.Address,
                    member.Status,
                    Sites = string.Join(' ', own.Select(site => site.Site)),
                    Sources = own.Sum(site => site.Sources),
                    Nodes = own.Sum(site => site.Nodes),
                    Edges = own.Sum(site => site.Edges),
                    Bytes = own.Sum(site => site.Bytes),
                    Lag = own.Select(site => site.Lag).DefaultIfEmpty().Max(),
                };
            RowPrinter.Print(
                rows,
                ["member", "status", "sites", "sources", "nodes", "edges", "bytes", "lag"],
                output.Read(parsed),
                terminal);
        });
    }
}
