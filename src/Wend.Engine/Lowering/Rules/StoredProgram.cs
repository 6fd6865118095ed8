using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>What a stored program has for queries.</summary>
/// <param name="Predicates">Those that can be asked by name, with the sorts of their arguments.</param>
/// <param name="ExportedLabels">Those among them whose edges may end at scalars.</param>
/// <param name="Documents">The names of those that it exports.</param>
/// <param name="Databases">The outside ones that those may read.</param>
internal sealed record Offer(
    IReadOnlyDictionary<string, Sort[]> Predicates, string[] ExportedLabels, string[] Documents, string[] Databases)
{
    /// <summary>A predicate with two arguments is also a label.</summary>
    public IEnumerable<string> Labels => Predicates.Where(known => known.Value.Length == 2).Select(known => known.Key);
}

/// <summary>A source of rules, which other queries use.</summary>
internal sealed record StoredProgram(string Name, string Text)
{
    // Keyed by the very string that a partition holds, so that a program is parsed for its offer only once.
    private static readonly ConditionalWeakTable<string, Offer> KnownOffers = [];

    /// <summary>What was accepted when it was stored must not be refused later.</summary>
    private static readonly Limits Widest = Limit.All.Where(limit => limit != Limit.RegexTime)
        .Aggregate(Limits.Default, (limits, limit) => limits.With(limit, limit.Ceiling));

    public Offer Offer => KnownOffers.GetValue(Text, _ => FindOffer());

    /// <summary>Those that a program can give any query. Null if it exports a document, which can have any label.</summary>
    public static string[]? PredicatesOf(string text) =>
        new StoredProgram("", text).Offer is { Documents: [] } offer ? [.. offer.Predicates.Keys] : null;

    /// <exception cref="ProblemException">It cannot be stored.</exception>
    public void Check(Limits limits)
    {
        var draft = new Draft(StoredRules.SettingFor(limits, isLive: true), new FreshNames());
        var parsed = Parse(limits, draft.Fresh);
        var (outside, exportsDocuments) = (RestingOnTables(parsed.Rules), parsed.ExportedDocuments is not []);
        if (parsed.Predicates.Count == 0 && !exportsDocuments) throw Refusal("it has no rule or fact");
        if (parsed.Mentions.ReadsPast) throw Refusal("stored rules cannot step into the past");
        if (outside.Count > 0 && (!exportsDocuments || outside.Overlaps(parsed.ExportedLabels)))
        {
            throw Refusal("stored rules cannot read an outside table, except for a document that they export");
        }

        draft.Rules = new PathNeeds([], draft.Fresh).Apply(parsed.Rules);
        _ = new RulePlan(draft, [.. parsed.Predicates.Keys.Except(outside)], parsed.Mentions);
        if (exportsDocuments) QueryOfExports().Lower(StoredRules.SettingFor(limits, isLive: false));
    }

    /// <summary>Its rows are the documents that the program exports.</summary>
    public RuleQuery QueryOfExports()
    {
        var (text, fresh) = (new QueryText(Text, Widest) { Name = Name }, new FreshNames());
        return new RuleQuery(RuleSet.ParseExports(text, fresh), text, fresh, StoredRules.None, explains: false);
    }

    /// <summary>The rules of what it offers. A goal is left out, so that one file can be both stored and run.</summary>
    public List<Rule> OfferedRules(FreshNames fresh)
    {
        var rules = Parse(Widest, fresh).Rules;
        var outside = RestingOnTables(rules);
        return rules.FindAll(rule => rule.Head.Predicate != Builtins.Answer && !outside.Contains(rule.Head.Predicate));
    }

    // Edges and views are kept from version to version, and a table has none. So these serve only exported documents.
    private static HashSet<string> RestingOnTables(List<Rule> rules) =>
        Strata.RestingOn(rules.OfType<OutsideRule>().Select(rule => rule.Head.Predicate), rules);

    private ProblemException Refusal(string reason) => ProblemException.BadInput($"{Name}: {reason}");

    private Offer FindOffer()
    {
        var parsed = Parse(Widest, new FreshNames());
        var predicates = parsed.Predicates.ExceptBy(RestingOnTables(parsed.Rules), predicate => predicate.Key).ToDictionary();
        string[] databases = [.. parsed.Rules.OfType<OutsideRule>().Select(rule => rule.Table.Database).Distinct()];
        return new Offer(predicates, parsed.ExportedLabels, parsed.ExportedDocuments, databases);
    }

    private RuleSet Parse(Limits limits, FreshNames fresh)
    {
        var text = new QueryText(Text, limits) { Name = Name };
        var parsed = RuleSet.Parse(text, ImmutableDictionary<string, string>.Empty, fresh, StoredRules.None.Predicates);
        return parsed with { Rules = Stratification.Apply(parsed.Rules, text, fresh) };
    }
}
