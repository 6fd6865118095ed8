using System.Globalization;
using System.Text.Json;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>
/// The data that <c>docs/performance.md</c> defines: a graph as <c>edges.csv</c>, and documents in <c>docs</c>. The peers need
/// more forms of it, so their own script makes it where that is present.
/// </summary>
internal static class Datasets
{
    private const int GridSide = 1000;
    private const string PageToPage = "[html]._*.a.@href=>[html]";

    private static readonly Dictionary<string, string> LabelOfPointer = """
        ! antonym @ hypernym @i instance_hypernym ~ hyponym ~i instance_hyponym #m member_holonym #s substance_holonym
        #p part_holonym %m member_meronym %s substance_meronym %p part_meronym = attribute + derivation ;c topic_domain
        -c topic_member ;r region_domain -r region_member ;u usage_domain -u usage_member * entailment > cause ^ also_see
        $ verb_group & similar_to < participle \ pertainym
        """.Split([' ', '\n']).Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]);

    /// <summary>Makes the dataset if need be.</summary>
    public static string PathOf(string dataset, string part)
    {
        var isShared = Directory.Exists(Peers.Folder) && !dataset.EndsWith("-doc", StringComparison.Ordinal);
        var folder = Path.Join(Bench.Cache, isShared ? "data" : "own", dataset);
        if (Path.Exists(Path.Join(folder, part))) return Path.Join(folder, part);

        string[] arguments = dataset.Split('-') is [var name, var scale] ? [name, "--scale", scale] : [dataset];
        if (isShared) Bench.Run(Path.Join(Peers.Folder, "prepare.py"), arguments);
        else Make(dataset, folder);
        return Path.Join(folder, part);
    }

    public static WriteBatch GraphOf(string dataset) =>
        new() { Put = [new SourcePut("graph.edges", () => File.OpenRead(PathOf(dataset, "edges.csv")))] };

    public static WriteBatch DocumentsOf(string dataset) => new()
    {
        Put =
        [
            .. Directory.EnumerateFiles(PathOf(dataset, "docs"))
                .Select(file => new SourcePut(Path.GetFileName(file), () => File.OpenRead(file))),
        ],
    };

    // It gets its name only when it is whole.
    private static void Make(string dataset, string folder)
    {
        var unfinished = Directory.CreateDirectory($"{folder}.{Environment.ProcessId}").FullName;
        var docs = Path.Join(unfinished, "docs");
        if (dataset == "cldr") Unpack("unicode-cldr-core", "usr/share/unicode/cldr/common/main", docs);
        if (dataset == "jdk") Unpack("openjdk-17-doc", "usr/share/doc/openjdk-17-jre-headless/api", docs);
        if (dataset == "git-doc") Unpack(dataset, "usr/share/doc/git-doc", docs);
        if (dataset == "sqlite3-doc") Unpack(dataset, "usr/share/doc/sqlite3", docs);
        if (dataset == "wordnet") Unpack("wordnet-base", "usr/share/wordnet", docs);
        var edges = dataset switch
        {
            "wordnet" => Directory.GetFiles(docs, "data.*").SelectMany(File.ReadLines).SelectMany(PointersOf).Distinct(),
            "rmat" => RMat(idBits: 20, edgeCount: 10_000_000),
            "rmat-0.1" => RMat(idBits: 17, edgeCount: 1_000_000),
            "grid" => Enumerable.Range(0, GridSide * GridSide).SelectMany(GridEdgesOf),
            "jdk" => LinksBetweenPages(docs),
            _ => [],
        };
        File.WriteAllLines(Path.Join(unfinished, "edges.csv"), edges.Prepend("source,label,target"));
        Directory.Move(unfinished, folder);
    }

    private static void Unpack(string package, string inside, string destination)
    {
        using var scratch = new Scratch();
        Bench.Run("env", "-C", scratch.Folder, "apt-get", "-qq", "download", package);
        Bench.Run("dpkg-deb", "--extract", Directory.GetFiles(scratch.Folder).Single(), scratch["root"]);
        Bench.Run("mv", Path.Join(scratch["root"], inside), destination);
    }

    // A synset's line has its offset, its part of speech, its words in pairs of fields, and then its pointers in fours.
    private static IEnumerable<string> PointersOf(string line)
    {
        if (line.StartsWith(' ')) return [];
        static string NameOf(string partOfSpeech, string offset) => (partOfSpeech == "s" ? "a" : partOfSpeech) + offset;
        var fields = line.Split(' ');
        var pointers = fields[(4 + (2 * int.Parse(fields[3], NumberStyles.HexNumber, null)))..];
        return pointers[1..].Chunk(4).Take(int.Parse(pointers[0], null))
            .Select(pointer => $"{NameOf(fields[2], fields[0])},{LabelOfPointer[pointer[0]]},{NameOf(pointer[2], pointer[1])}");
    }

    private static IEnumerable<string> GridEdgesOf(int node)
    {
        if (node % GridSide < GridSide - 1) yield return $"{node},right,{node + 1}";
        if (node / GridSide < GridSide - 1) yield return $"{node},down,{node + GridSide}";
    }

    /// <summary>
    /// Distinct edges, with Graph500's quadrants, and the labels a to h in the proportions 1, 1/2, 1/3 and so on.
    /// </summary>
    private static IEnumerable<string> RMat(int idBits, int edgeCount)
    {
        int[] quadrantBounds = [57, 76, 95, 100];
        int[] labelBounds = [.. Enumerable.Range(1, 8).Select(last => Enumerable.Range(1, last).Sum(rank => 840 / rank))];
        var splitMix = 1UL;
        int Draw(int[] bounds)
        {
            var bits = splitMix += 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
            return bounds.AsSpan().IndexOfAnyExceptInRange(0, (int)((bits ^ (bits >> 31)) % (ulong)bounds[^1]));
        }

        for (HashSet<(int, int, int)> made = []; made.Count < edgeCount;)
        {
            var (source, target) = (0, 0);
            for (var bit = 0; bit < idBits; bit++)
            {
                var quadrant = Draw(quadrantBounds);
                (source, target) = ((2 * source) + (quadrant / 2), (2 * target) + (quadrant % 2));
            }
            var label = Draw(labelBounds);
            if (made.Add((source, label, target))) yield return $"{source},{(char)('a' + label)},{target}";
        }
    }

    private static IEnumerable<string> LinksBetweenPages(string docs) =>
        from line in ServerProcess.RunAsync("query", PageToPage, docs, "--base", "", "--pairs").Result.Split('\n')
        where line != ""
        let pair = JsonElement.Parse(line)
        select $"{pair.GetProperty("from")},link,{pair.GetProperty("node")}";
}
