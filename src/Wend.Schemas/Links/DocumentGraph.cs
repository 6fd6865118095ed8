using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Schemas.Links;

/// <summary>Asks for the id of the document that each name is in, or -1.</summary>
internal sealed record FindDocuments(string[] Names) : WorkRequest<DocumentsFound>;

internal sealed record DocumentsFound(int[] Sources) : WorkReply;

/// <summary>Asks where <c>~&gt;</c> leads from some sources or, with null, from all that have a link.</summary>
internal sealed record ListTargets(int[]? Sources) : WorkRequest<TargetsListed>;

/// <summary>Absent sources are left out of the first list, but not out of the others.</summary>
internal sealed record TargetsListed(int[] Sources, int[][] Targets) : WorkReply
{
    public override long Size => sizeof(int) * (Sources.Length + Targets.Sum(targets => targets.LongLength));
}

/// <summary>Asks which documents link to some others.</summary>
internal sealed record ListHolders(int[] Targets) : WorkRequest<HoldersListed>;

/// <summary>Null if a site would first have to index its links by target, which is more work than any one search.</summary>
internal sealed record HoldersListed(int[]? Sources) : WorkReply
{
    public override long Size => sizeof(int) * (Sources?.LongLength ?? 0);
}

/// <summary>Asks for each source's name, and for the line of its first link to the target beside it.</summary>
internal sealed record DescribeDocuments(int[] Sources, int[] Targets) : WorkRequest<DocumentsDescribed>;

internal sealed record DescribedDocument(int Source, string Name, long Line);

internal sealed record DocumentsDescribed(DescribedDocument[] Documents) : WorkReply;

/// <summary>The graph whose vertices are documents and whose edges are <c>~&gt;</c>, as a coordinator sees it.</summary>
internal sealed class DocumentGraph(WorkerTeam team)
{
    public const int None = -1;

    public async Task<int[]> FindAsync(string[] names)
    {
        var replies = await team.AskAllAsync(new FindDocuments(names));
        return [.. names.Select((_, number) => replies.Max(reply => reply.Sources[number]))];
    }

    public async Task<Dictionary<int, int[]>> TargetsOfAllAsync() => Merged(await team.AskAllAsync(new ListTargets(null)));

    public async Task<Dictionary<int, int[]>> TargetsOfAsync(IEnumerable<int> sources)
    {
        var shares = sources.ToLookup(WorkerOf);
        return Merged(await team.AskEachAsync(worker => shares.Contains(worker) ? new ListTargets([.. shares[worker]]) : null));
    }

    /// <inheritdoc cref="HoldersListed"/>
    public async Task<IEnumerable<int>?> HoldersOfLinksToAsync(IEnumerable<int> targets)
    {
        var shares = targets.ToLookup(WorkerOf);
        var replies = await team.AskEachAsync(worker => shares.Contains(worker) ? new ListHolders([.. shares[worker]]) : null);
        return replies.Exists(reply => reply.Sources is null) ? null : replies.SelectMany(reply => reply.Sources!);
    }

    public async Task<Dictionary<int, DescribedDocument>> DescribeAsync(IEnumerable<(int Source, int Target)> links)
    {
        var shares = links.ToLookup(link => WorkerOf(link.Source));
        var replies = await team.AskEachAsync(worker => new DescribeDocuments(
            [.. shares[worker].Select(link => link.Source)], [.. shares[worker].Select(link => link.Target)]));
        return replies.SelectMany(reply => reply.Documents).ToDictionary(document => document.Source);
    }

    private static Dictionary<int, int[]> Merged(List<TargetsListed> replies) =>
        replies.SelectMany(reply => reply.Sources.Zip(reply.Targets)).ToDictionary();

    private int WorkerOf(int source) => team.WorkerOf(NodeId.InDocument(source, 0));

    /// <summary>The sites' side.</summary>
    public sealed class Worker(GraphView view) : IWorker
    {
        private readonly List<InboundLink> _leaving = [];

        public WorkReply Handle(WorkRequest request) => request switch
        {
            FindDocuments find => new DocumentsFound(Array.ConvertAll(find.Names, Find)),
            ListTargets list => List(list.Sources),
            ListHolders list => new HoldersListed(
                view.Partitions.All(site => site.Inbound.IsIndexed) ? [.. list.Targets.SelectMany(HoldersOf).Distinct()] : null),
            DescribeDocuments describe => new DocumentsDescribed([.. describe.Sources.Zip(describe.Targets, Describe)]),
            _ => StartAdvice.Answer((FindNamesakes)request, view),
        };

        private int Find(string name) =>
            NodeNames.Find(view, name).Where(node => !node.IsGraphNode).Select(node => node.Source).FirstOrDefault(None);

        private TargetsListed List(int[]? sources)
        {
            StoredDocument[] documents = sources is null
                ? [.. view.Partitions.SelectMany(site => site.Documents.Items).Where(document => document.TargetIds is not [])]
                : [.. sources.Select(source => view.OwnerOf(source)!.DocumentOf(source)).OfType<StoredDocument>()];
            return new TargetsListed(
                Array.ConvertAll(documents, document => document.Id), Array.ConvertAll(documents, TargetsOf));
        }

        private int[] TargetsOf(StoredDocument document)
        {
            Budget.Checkpoint();
            LinkMoves.Leaving(document, node: 0, LinkStep.BetweenDocuments, _leaving);
            return [.. _leaving.Select(link => link.Target)];
        }

        private IEnumerable<int> HoldersOf(int target)
        {
            Budget.Checkpoint();
            return LinkMoves.Entering(view, target).Select(link => link.Holder.Source);
        }

        private DescribedDocument Describe(int source, int target)
        {
            var site = view.OwnerOf(source)!;
            var stored = site.DocumentOf(source)!;
            var lines = stored.Content.Links.Where(link => stored.TargetIds[link.Target] == target)
                .Select(link => stored.Content.Lines.LineOf(link.Holder));
            return new DescribedDocument(source, site.NameOf(source), lines.FirstOrDefault());
        }
    }
}
