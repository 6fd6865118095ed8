namespace Wend.Graph.Documents;

/// <summary>All by which a <see cref="Document"/> links and is linked to.</summary>
internal sealed record DocumentLinks(
    Link[] Links, string[] Targets, LinkRule[] Rules, Alias[] Aliases, IReadOnlyDictionary<string, int> Anchors);
