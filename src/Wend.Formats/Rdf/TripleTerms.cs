using Wend.Graph;

namespace Wend.Formats.Rdf;

/// <summary>
/// A triple that is spoken of, and not asserted, is one node. Its name is its N-Triples spelling, with a blank node's id for that
/// node's label.
/// </summary>
internal static class TripleTerms
{
    public const string Opener = "<<(";

    /// <summary>Takes the names of its three parts.</summary>
    public static string Name(string subject, string predicate, string target)
    {
        // Each level of nesting spells all those within it again.
        Expansion.Current.ChargeName((long)subject.Length + predicate.Length + target.Length);
        return $"{Opener} {Part(subject)} <{predicate}> {Part(target)} )>>";
    }

    private static string Part(string name) => name is ['"' or '<', ..] or ['_', ':', ..] ? name : $"<{name}>";
}
