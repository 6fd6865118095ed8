using Wend.Cluster.Stored;
using Wend.Graph.Documents;

namespace Wend.Cluster.Journal.Pieces;

/// <summary>Between aliases and links' rules, and their stored forms.</summary>
internal static class LinkRecords
{
    public static AliasRecord ToRecord(Alias alias)
    {
        var record = new AliasRecord { Name = alias.Name, Rank = alias.Rank, IsForOwnAnchors = alias.IsForOwnAnchors };
        if (alias.Target is not null) record.Target = alias.Target;
        if (alias.Fragment is not null) record.Fragment = alias.Fragment;
        if (alias.Key is not null) record.Key = alias.Key;
        return record;
    }

    public static Alias ToAlias(AliasRecord record) => new(record.Name, record.Rank)
    {
        Target = record.HasTarget ? record.Target : null,
        Fragment = record.HasFragment ? record.Fragment : null,
        Key = record.HasKey ? record.Key : null,
        IsForOwnAnchors = record.IsForOwnAnchors,
    };

    public static LinkRuleRecord ToRecord(LinkRule rule)
    {
        var record = new LinkRuleRecord { Leniency = (int)rule.Leniency };
        if (rule.FirstChoice is not null) record.FirstChoice = rule.FirstChoice;
        if (rule.FirstFragment is not null) record.FirstFragment = rule.FirstFragment;
        return record;
    }

    public static LinkRule ToRule(LinkRuleRecord record) => record.CalculateSize() == 0 ? LinkRule.Usual : new()
    {
        Leniency = (Leniency)record.Leniency,
        FirstChoice = record.HasFirstChoice ? record.FirstChoice : null,
        FirstFragment = record.HasFirstFragment ? record.FirstFragment : null,
    };
}
