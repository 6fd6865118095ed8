using System.Text;
using Wend.Engine.Paths.Planning;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Links;

/// <summary>
/// Lets <c>^~&gt;</c> start from a name that is absent but linked to. For that one query, the name has a document with nothing in
/// it, and so has each name under which links found the file while it was there, such as <c>about</c> for <c>about.html</c>.
/// </summary>
internal sealed class AbsentStarts(QueryPlan? plan)
{
    private static readonly PathExpression StepBack = LinkStep.BetweenDocuments.Reversed();

    private readonly string[] _names =
        plan is not null && GoesBack(plan) ? [.. plan.Names.Union(plan.Names.Select(SourceName.Normalise))] : [];

    /// <summary>The content of those documents, and of no other.</summary>
    public static Document Nothing { get; } = DocumentBuilder.Bare.With(DocumentBuilder.Bare.AllLinks);

    /// <summary>What was last found.</summary>
    public StoredDocument[] Current { get; private set; } = [];

    public static Partition Add(Partition site, StoredDocument[] starts)
    {
        var own = starts.Where(start => site.Layout.SiteOf(start.Id) == site.Site)
            .ToDictionary(start => site.Layout.SlotOf(start.Id), StoredDocument? (start) => start);
        if (own.Count == 0) return site;
        var documents = site.Documents.Under(own);
        return site.WithLinks(documents, site.Index.After(site.Documents, documents, own.Keys), site.Inbound);
    }

    public StoredDocument[] FindIn(Partition[] sites, AliasTable aliases) => Current =
    [
        .. from name in NamesToTry(sites, aliases).Select(Encoding.UTF8.GetBytes)
           from site in sites
           where site.Layout.SiteOfName(name) == site.Site && site.SourceNames.Find(name) >= 0
           let id = site.Layout.IdOf(site.Site, site.SourceNames.Find(name))
           where !site.HasSource(id) && site.Inbound.Into(id).Any()
           select Array.Find(Current, start => start.Id == id) ?? new StoredDocument(id, Nothing, [0], []),
    ];

    private IEnumerable<string> NamesToTry(Partition[] sites, AliasTable aliases)
    {
        bool IsAbsent(string name) =>
            !aliases.Sources.ContainsKey(name) && sites.All(site => site.FindDocument(Encoding.UTF8.GetBytes(name)) is null);
        return _names.Union(_names.Where(IsAbsent).SelectMany(NameAliases.NamesOf));
    }

    private static bool GoesBack(QueryPlan plan) => plan.Stages.OfType<SearchStage>()
        .Any(search => search.Seeds is NamedNodes && search.Automaton.Moves[0].Any(move => move.Step == StepBack));
}
