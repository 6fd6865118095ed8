using Fastenshtein;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Advice;

/// <summary>Helps with a label that the data lacks, which is the commonest reason for an empty answer.</summary>
internal static class LabelAdvice
{
    private const int MostSuggestions = 3;
    private const int LongestCompared = 200;

    public static bool Occurs(LabelTest test, GraphView view) => LabelsOf(view).Any(test.Matches);

    public static string[] Nearest(LabelTest test, GraphView view) =>
        Nearest(test, LabelsOf(view).Where(label => label.Kind != LabelKind.Hidden).Select(label => label.Local));

    public static string[] Nearest(LabelTest test, IEnumerable<string> labels) => Nearest(
        test switch
        {
            NamedLabel named => named.Name,
            IriLabel iri => iri.Iri,
            PatternLabel pattern => pattern.Text,
            _ => "",
        },
        labels);

    public static string[] Nearest(string name, IEnumerable<string> labels)
    {
        var sought = Essence(name);
        var distance = new Levenshtein(sought);
        return [.. labels.Distinct()
            .Select(label => (Label: label, Distance: distance.DistanceFrom(Essence(label))))
            .Where(near => near.Distance <= Math.Max(1, (sought.Length + 1) / 2) && near.Distance < sought.Length)
            .OrderBy(near => near.Distance).ThenBy(near => near.Label, StringComparer.Ordinal)
            .Take(MostSuggestions).Select(near => near.Label)];
    }

    // Case, a missing @ and a wrong prefix are the likeliest slips, so they cost nothing.
    private static string Essence(string name)
    {
        var local = name.AsSpan(name.AsSpan().TrimEnd(":#/@").LastIndexOfAny(":#/@") + 1);
        return local[..Math.Min(local.Length, LongestCompared)].ToString().ToLowerInvariant();
    }

    public static IEnumerable<Label> LabelsOf(GraphView view) => view.Partitions.SelectMany(partition => partition.Labels.Items);
}
