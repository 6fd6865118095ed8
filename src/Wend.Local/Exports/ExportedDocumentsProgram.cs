using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Programs;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Links;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Languages;

namespace Wend.Local.Exports;

/// <summary>Has each worker read the exported documents, and give ids to those of their names that its sites own.</summary>
internal sealed record NameExports(ExportedText[] Documents) : WorkRequest<ExportsNamed>
{
    public override long Size => Documents.Sum(document => document.Text.LongLength);
}

/// <param name="Site">One of the worker's.</param>
/// <param name="Ids">Those that it gave.</param>
/// <param name="Taken">The ids of the documents whose names are those of its stored sources.</param>
internal sealed record SiteIds(int Site, IdBatch Ids, int[] Taken);

internal sealed record ExportsNamed(SiteIds[] Sites) : WorkReply;

/// <summary>Has each worker add its share of the documents and of their links.</summary>
internal sealed record AddExports(SiteIds[] Sites) : WorkRequest<Counted>;

/// <summary>
/// Runs a query on the data and the documents that some programs export. Each program first runs as a query whose rows are its
/// documents, and the workers then put those into their own copies of the partitions, as a write would.
/// </summary>
internal sealed class ExportedDocumentsProgram(IQueryProgram inner, StoredProgram[] exporters, Attachments attached)
    : ExtendingProgram(inner)
{
    /// <summary>An outside table may change at any time.</summary>
    protected override string? KeptAs => Array.TrueForAll(exporters, program => program.Offer.Databases is [])
        ? string.Join('\n', ["documents", .. exporters.Select(program => program.Name)])
        : null;

    protected override IExtender NewExtender(Partition[] partitions, CancellationToken cancellation)
    {
        var queries = Array.ConvertAll(exporters, program => QueryOf(program).NewWorker(partitions, cancellation));
        return new Extender(partitions, queries, exporters, Spec.Limits);
    }

    protected override async Task ExtendAsync(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation)
    {
        var budget = new QueryBudget(Spec.Limits, cancellation);
        List<ExportedText> documents = [];
        foreach (var (part, program) in exporters.Index())
        {
            var pages = QueryOf(program).NewRun(team.OfPart(part), choice, cancellation).RunAsync();
            await foreach (var page in pages) documents.AddRange(page.Select(row => ExportedText.Of(row, budget)));
        }
        var named = await team.AskAllAsync(new NameExports([.. documents.DistinctBy(document => document.Name)]));
        await team.AskAllAsync(new AddExports([.. named.SelectMany(reply => reply.Sites).OrderBy(ids => ids.Site)]));
    }

    private LinkedProgram QueryOf(StoredProgram program)
    {
        var spec = new QuerySpec(program.Text) { Language = Language.Rules, Objects = ObjectForm.Numbered, Limits = Spec.Limits };
        return new LinkedProgram(new FlowProgram(spec, program.QueryOfExports(), StoredRules.None) { Attached = attached });
    }

    private sealed class Extender(Partition[] data, IWorker[] queries, StoredProgram[] exporters, Limits limits) : IExtender
    {
        private readonly PartsWorker _queries = new(queries);
        private readonly List<string> _warnings = [];
        private Partition[] _partitions = [];
        private ChangeRouter? _router;

        public WorkReply Handle(WorkRequest request) => request switch
        {
            NameExports name => Name(name.Documents),
            AddExports add => Add(add.Sites),
            _ => _queries.Handle(request),
        };

        public Extension Finish()
        {
            var repeated =
                from program in exporters
                from name in program.Offer.Documents
                group program.Name by name into programs
                where programs.Count() > 1
                select $"{string.Join(" and ", programs)} all export '{programs.Key}', so only the first is read";
            return new(_partitions, [.. _warnings, .. repeated]);
        }

        private ExportsNamed Name(ExportedText[] documents)
        {
            _router = new ChangeRouter(data[0].Layout, Array.ConvertAll(documents, document => document.Read(limits)));
            _partitions = Array.ConvertAll(data, site => site.ForkForDocuments());
            return new ExportsNamed(Array.ConvertAll(_partitions, site => NameAt(site, documents)));
        }

        private SiteIds NameAt(Partition site, ExportedText[] documents)
        {
            var ids = site.Intern(_router!.Names[site.Site]);
            var names = documents.Select(document => document.Name);
            int[] taken = [.. ids.Sources.Where(site.HasSource).IntersectBy(names, site.NameOf)];
            _warnings.AddRange(taken.Select(source => $"a source is named '{site.NameOf(source)}', and hides the exported one"));
            return new SiteIds(site.Site, ids, taken);
        }

        private Counted Add(SiteIds[] sites)
        {
            var changes = _router!.Route(Array.ConvertAll(sites, site => site.Ids));
            var taken = sites.SelectMany(ids => ids.Taken);
            foreach (ref var site in _partitions.AsSpan())
            {
                SourcePart[] parts = [.. changes[site.Site].Parts.ExceptBy(taken, part => part.Source)];
                site = site.Apply(parts.Select(part => (part, Version: 0L))) with
                {
                    Additions = site.Additions with { Exported = [.. parts.Select(part => part.Source)] },
                };
            }
            return new Counted(0);
        }
    }
}
