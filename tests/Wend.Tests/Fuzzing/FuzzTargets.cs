using System.Text;
using System.Text.RegularExpressions;
using Wend.Cluster.Catalog;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Cluster.Writing.Json;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Formats.Files;
using Wend.Graph;
using Wend.Languages;
using Wend.Tests.Formats;
using Wend.Tests.Schemas;

namespace Wend.Tests.Fuzzing;

internal sealed record FuzzTarget(string Name, Func<IEnumerable<byte[]>> Seeds, Action<byte[]> Run);

/// <summary>What the fuzzer feeds. Whatever a parser accepts is also used: a query is run, and a source is queried.</summary>
internal static partial class FuzzTargets
{
    // Low, so that a query that is merely large is refused before it counts as a finding.
    private static readonly Limits Tight =
        Limits.Default.With(Limit.Computed, 1000).With(Limit.AutomatonSize, 5000).With(Limit.QueryMemory, 64);

    private static readonly Lazy<LocalSites> Samples = new(() => LocalSites.With(
        [.. ((string[])["bib.xml", "parts.ttl", "site/index.html", "site/about.html", "api/order.json"])
            .Select(name => (name, File.ReadAllText(Path.Join(Repository.Samples, name))))]));

    public static FuzzTarget[] All { get; } =
    [
        Query("path", Language.Path),
        Query("xpath", Language.XPath),
        Query("select", Language.Select),
        Query("rules", Language.Rules),
        new("check", () => FuzzSeeds.Checks, input => Ask(Language.Check, Text(input))),
        new("schema", () => FuzzSeeds.Schemas, UseSchema),
        new("html", () => FuzzSeeds.Files("html"), ComparePageReaders),
        Source("edges"),
        Source("csv"),
        Source("tsv"),
        Source("json"),
        Source("toml"),
        Source("ttl"),
        Source("trig"),
        Source("nq"),
        Source("rdf", Format.RdfXml),
        Source("jsonld", Format.JsonLd),
        Source("nt"),
        Source("ssd"),
        Source("yaml"),
        Source("md"),
        Source("css"),
        new("dtd", () => FuzzSeeds.Dtds, ReadWithDtd),
        new("warc", () => FuzzSeeds.Crawls, Unpack),
        new("backup", () => FuzzSeeds.Backups, Restore),
        new("patch", () => FuzzSeeds.Patches, Patch),
    ];

    public static FuzzTarget Named(string name) => All.Single(target => target.Name == name);

    private static string Text(byte[] input) => Encoding.UTF8.GetString(input);

    private static FuzzTarget Query(string name, Language language) =>
        new(name, () => FuzzSeeds.Queries(language), input => Ask(language, Text(input)));

    private static FuzzTarget Source(string extension, Format? format = null) => new(
        extension,
        () => FuzzSeeds.Files(extension),
        input => Walk(new LocalSites(1) { Options = new() { Format = format } }.Put($"a.{extension}", input)));

    private static void Ask(Language language, string text, params string[] files) =>
        Samples.Value.Ask(SchemaAsking.SpecOf(language, text, files) with { Limits = Tight, Limit = 1000 });

    private static void Walk(LocalSites sites) => sites.Ask(new QuerySpec("(_|@_|->)*") { Limit = 200 });

    // AngleSharp departs from the standard, and so from the quick reader, in two ways: it lowers the case of what only looks like
    // an end tag in a title, and it drops the semicolon of "&;".
    private static void ComparePageReaders(byte[] input)
    {
        var page = EndTag().Replace(Text(input), tag => tag.Value.ToLowerInvariant());
        PlainPageProperties.Agrees(page.Replace("&;", "&amp;;"));
    }

    [GeneratedRegex("</[A-Za-z]+")]
    private static partial Regex EndTag();

    // The first line is the request, and the rest is the file that it names.
    private static void UseSchema(byte[] input)
    {
        var parts = Text(input).Split('\n', 2);
        Ask(parts[0].EndsWith('.') ? Language.Check : Language.Schema, parts[0], parts[^1], parts[^1]);
    }

    // The first line is the document, and the rest is every DTD that it names.
    private static void ReadWithDtd(byte[] input)
    {
        var end = Math.Max(0, Array.IndexOf(input, (byte)'\n'));
        var origin = new SourceOrigin("a.xml") { Dtds = name => name == "a.dtd" ? input[end..] : null };
        SourceReader.Read(new MemoryStream(input[..end]), origin, ReadOptions.Default, _ => { });
    }

    private static void Unpack(byte[] input)
    {
        using var unpacker = new Unpacker(new FileChoices(), _ => { });
        unpacker.Add(ArchiveKind.Warc, new MemoryStream(input), "a.warc", root: "", DateTime.MinValue);
        foreach (var file in unpacker.Files)
        {
            SourceReader.Read(file.Content!(), file.Origin, new ReadOptions { Format = file.Format }, _ => { });
        }
    }

    private static void Restore(byte[] input)
    {
        var sites = new LocalSites(2);
        var transaction = new Transaction(post: null!, sites.Layout, cache: null, new WriteBegun(1, IsRepeat: false, 0), null);
        sites.Apply(new BackupReader(new MemoryStream(input), transaction, Limits.Default, views: []).Sources());
        Walk(sites);
        sites.Ask(new QuerySpec("//node() | //@*") { Language = Language.XPath });
        sites.Check("links. valid.");
    }

    // The first line is the document, and the rest is the patch.
    private static void Patch(byte[] input)
    {
        var parts = Text(input).Split('\n', 2);
        JsonPatch.Apply(parts[0], parts[^1]);
    }
}
