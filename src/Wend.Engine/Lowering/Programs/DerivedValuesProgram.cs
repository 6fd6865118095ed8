using System.Text;
using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Programs;

/// <summary>
/// A query that follows exported predicates, whose facts may lead to scalars. An edge must end at a node, so the stored rules run
/// first, and each site puts the scalars of its own subjects into documents that no scan lists.
/// </summary>
/// <param name="inner">The query.</param>
/// <param name="stored">The programs.</param>
/// <param name="labels">The exported predicates that it follows.</param>
internal sealed class DerivedValuesProgram(IQueryProgram inner, StoredRules stored, string[] labels) : ExtendingProgram(inner)
{
    /// <summary>A subject, the number of a label, and a value.</summary>
    private const string Values = "$values";

    private const int BytesPerValue = 300;

    protected override string KeptAs => string.Join(' ', ["values", .. labels]);

    protected override IExtender NewExtender(Partition[] partitions, CancellationToken cancellation)
    {
        var draft = new Draft(StoredRules.SettingFor(Spec.Limits, isLive: false), new FreshNames());
        draft.Rules = [.. stored.RulesForValues(Values, labels, draft.Fresh)];
        draft.Distributions[Values] = new Distribution.WithNode(0);
        var plan = new RulePlan(draft, [Values], new PathQuery(PathExpression.Empty, [], []));
        return new Extender(new FlowWorker(plan, SiteDelta.Unchanged(partitions), cancellation), partitions, labels);
    }

    protected override Task ExtendAsync(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new FlowCoordinator(team).StepAsync(version: 0);

    private sealed class Extender(FlowWorker rules, Partition[] partitions, string[] labels) : IExtender
    {
        private readonly NodeDescriber _describer = new(new GraphView(partitions));

        public WorkReply Handle(WorkRequest request) => rules.TryHandle(request)!;

        public Extension Finish()
        {
            var bySite = Facts().ToLookup(fact => partitions[0].Layout.SiteOf(fact.Subject));
            return new(Array.ConvertAll(partitions, site => Extend(site.ForkForDocuments(), bySite[site.Site])));
        }

        private IEnumerable<DerivedValue> Facts()
        {
            var (facts, workspace) = (rules.Flow.RelationOf(Values)!, rules.Flow.Workspace);
            foreach (var row in facts.Facts.Select(number => facts.Rows[number].ToArray()))
            {
                workspace.Budget.Charge(BytesPerValue);
                var label = labels[Symbols.WholeOf(row[1])];
                if (workspace.Symbols.DerivedValueOf(row[0], label, row[2]) is { } fact) yield return fact;
            }
        }

        // A document has the name of its subjects' source, so that rows keep their order. For graph nodes it has the label's.
        private Partition Extend(Partition site, IEnumerable<DerivedValue> facts)
        {
            Dictionary<DerivedValue, NodeId> nodes = [];
            Dictionary<int, Location> unlisted = [];
            var byDocument = facts.GroupBy(fact => (fact.Subject.Source, fact.Label));
            foreach (var own in byDocument.OrderBy(own => own.Key.Label, StringComparer.Ordinal))
            {
                var name = own.Key.Source < 0 ? own.Key.Label : site.NameOf(own.Key.Source);
                var slot = site.SourceNames.AddUnlisted(Encoding.UTF8.GetBytes(name));
                var source = site.Layout.IdOf(site.Site, slot);
                void Note(DerivedValue fact, int node) => nodes[fact] = NodeId.InDocument(source, node);
                var document = DocumentOf(own.Key.Label, own, site, Note);
                unlisted[slot] = new(new StoredDocument(source, document, site.Labels.InternAll(document.Labels), []));
            }
            var additions = site.Additions with
            {
                Exported = site.Additions.Exported.Union(nodes.Values.Select(node => node.Source)),
                Values = nodes,
                ValuesByPlace = nodes.ToLookup(value => NodeOrder.PlaceOf(value.Key.Subject), value => value.Value),
            };
            return site with { Documents = site.Documents.WithUnlisted(unlisted), Additions = additions };
        }

        // Each value is an anchor, which gives it the id that a member of its subject would have. One subject's are siblings.
        private Document DocumentOf(string label, IEnumerable<DerivedValue> facts, Partition site, Action<DerivedValue, int> note)
        {
            var builder = new DocumentBuilder(DocumentModel.Ssd, Limits.Default) { Line = 0 };
            var number = builder.Intern(new Label(LabelKind.Derived, label, label, ""));
            Dictionary<string, int> anchors = [];
            builder.Open(NodeKind.Object, DocumentBuilder.NoLabel);
            foreach (var values in facts.GroupBy(fact => fact.Subject).OrderBy(values => values.Key.Index))
            {
                var (stem, isSingle) = (StemOf(values.Key, label, site), values.Count() == 1);
                builder.Open(NodeKind.Object, DocumentBuilder.NoLabel);
                foreach (var (at, fact) in values.OrderBy(fact => new Value(fact.Kind, fact.Text), Accumulator.Order).Index())
                {
                    note(fact, anchors[isSingle ? stem : $"{stem}/{at}"] = builder.AddLeaf(fact.Kind, number, fact.Text));
                }
                builder.Close();
            }
            builder.Close();
            return builder.Build(anchors);
        }

        private string StemOf(NodeId subject, string label, Partition site) =>
            subject.IsGraphNode ? site.NodeNames.TextOf(site.Layout.SlotOf(subject.Index))
            : subject.Index == 0 ? $"/{label}"
            : $"{_describer.IdOf(subject)[(site.NameOf(subject.Source).Length + 1)..]}/{label}";
    }
}
