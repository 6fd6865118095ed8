using System.Text.Json;
using System.Text.RegularExpressions;

namespace Wend.Benchmarks;

/// <summary>One peer's time for a workload, or for loading a dataset.</summary>
internal sealed record PeerResult(
    string? Peer, string? Workload, string? Dataset, string? Status, double? Ms, double? LoadSeconds, double? PeakRssMb,
    string? Form, Dictionary<string, JsonElement>? OtherForms)
{
    /// <summary>
    /// BaseX's <c>count</c> form may answer from statistics without finding a node, so its <c>listed</c> form counts.
    /// </summary>
    public double? ComparableMs => Status != "ok"
        ? null
        : OtherForms?.GetValueOrDefault("listed") is { ValueKind: JsonValueKind.Number } listed ? listed.GetDouble() : Ms;
}

/// <summary>Runs other engines, through the drivers of <c>../shared/bench</c>, which check their counts.</summary>
internal static partial class Peers
{
    public static string Folder => Path.GetFullPath(Path.Join(Bench.Checkout, "../shared/bench"));

    /// <summary>A result names its workload by its index.</summary>
    public static PeerResult[] Run(Workload[] workloads, params string[] peers)
    {
        foreach (var workload in workloads) Datasets.PathOf(workload.Dataset, "facts.json");

        // The drivers read the workloads that lie beside them.
        using var copy = new Scratch();
        Bench.Run("cp", "-r", $"{Folder}/.", copy.Folder);
        return [.. peers.SelectMany(peer =>
        {
            var spelt = workloads.Select((workload, index) =>
                workload with { Id = $"{index}", Query = SpeltFor(peer, workload.Query) });
            File.WriteAllText(copy["workloads.json"], JsonSerializer.Serialize(spelt, Bench.Json));
            return Bench.Run(copy["peers.py"], "--peer", peer).Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonSerializer.Deserialize<PeerResult>(line, Bench.Json)!);
        })];
    }

    private static string SpeltFor(string peer, string query) => peer switch
    {
        // Its driver puts the documents before the query, as its first step.
        "basex" when !query.StartsWith('/') || query.Contains(" | ") => $"/({query})",

        // Its driver also tries /descendant:: for each //, which is another query before a position or an axis.
        "libxml2" => SlashesToKeep().Replace(query, "/descendant-or-self::node()/"),
        _ => query,
    };

    [GeneratedRegex(@"//(?=@|[\w*]+(\[[^\]]*\])?\[(\d|last|position))")]
    private static partial Regex SlashesToKeep();
}
