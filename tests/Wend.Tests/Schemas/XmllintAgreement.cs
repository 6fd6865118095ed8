using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Wend.Tests.Schemas;

/// <summary>Real files, as they are and with seeded faults, get the verdicts that xmllint gives them.</summary>
public partial class XmllintAgreement
{
    private const string Cldr = "/usr/share/unicode/cldr/common";
    private const string MimeTypes = "/usr/share/mime/packages/freedesktop.org.xml";

    [Fact]
    public async Task On_CLDR_with_its_DTD()
    {
        Require(Cldr, "unicode-cldr-core");
        using var folder = new Scratch();
        folder.Write("ldml.dtd", File.ReadAllBytes($"{Cldr}/dtd/ldml.dtd"));
        var files = Directory.GetFiles($"{Cldr}/main").Order()
            .Where(file => new FileInfo(file).Length is > 2000 and < 30_000).Take(40);
        await CompareAsync(folder, files.Select(file => File.ReadAllText(file).Replace("../../common/dtd/", "")), copies: 4);
    }

    [Fact]
    public async Task On_the_MIME_database()
    {
        Require(MimeTypes, "shared-mime-info");
        using var folder = new Scratch();
        var whole = File.ReadAllText(MimeTypes);
        await CompareAsync(folder, [Translation().Replace(whole, "")], copies: 24);
        (await WendRun.OfAsync("check", MimeTypes)).Succeeded();
    }

    [Fact]
    public async Task The_DTD_inferred_from_CLDR_validates_all_its_files()
    {
        Require(Cldr, "unicode-cldr-core");
        using var folder = new Scratch();
        var dtd = folder.Write("inferred.dtd", (await WendRun.OfAsync("schema", "infer", $"{Cldr}/main")).Succeeded().Output);
        string[] files = Directory.GetFiles($"{Cldr}/main");
        Assert.InRange(files.Length, 800, int.MaxValue);
        Assert.True(await PassesAsync(["--dtdvalid", dtd, .. files]));
    }

    private static void Require(string path, string package) =>
        Repository.Require(Path.Exists(path) && File.Exists("/usr/bin/xmllint"), $"the packages {package} and libxml2-utils");

    private static async Task CompareAsync(Scratch folder, IEnumerable<string> originals, int copies)
    {
        var random = new Random(9);
        string[] files =
        [
            .. originals.SelectMany(text => Enumerable.Range(0, copies).Select(_ => Damaged(text, random)).Prepend(text))
                .Select((text, at) => folder.Write($"{at}.xml", text)),
        ];
        var invalid = (await WendRun.OfAsync(["check", .. files])).Rows.Select(row => row.Text("source")).ToHashSet();
        foreach (var file in files) Assert.True(await PassesAsync(["--valid", file]) != invalid.Contains(file), file);
        Assert.InRange(invalid.Count, files.Length / 4, files.Length * copies / (copies + 1));
    }

    // Each change keeps the file well formed, and some keep it valid.
    private static string Damaged(string text, Random random)
    {
        var leaves = Leaf().Matches(text, text.LastIndexOf("]>", StringComparison.Ordinal) + 1);
        var (leaf, other) = (leaves[random.Next(leaves.Count)], leaves[random.Next(leaves.Count)].Value);
        var changed = random.Next(7) switch
        {
            0 => "",
            1 => leaf.Value + leaf.Value,
            2 => other + leaf.Value,
            3 => "stray" + leaf.Value,
            4 => Attribute().Replace(leaf.Value, "", 1),
            5 => Attribute().Replace(leaf.Value, " $1=\"no such\"", 1),
            _ => leaf.Value.Insert(leaf.Groups[1].Length + 1, " odd=''"),
        };
        return text[..leaf.Index] + changed + text[(leaf.Index + leaf.Length)..];
    }

    private static async Task<bool> PassesAsync(string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo("xmllint", ["--noout", "--nonet", .. arguments]) { RedirectStandardError = true })!;
        await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return process.ExitCode == 0;
    }

    [GeneratedRegex(@"(?<=^\s+)<([\w-]+)[^<>]*(/>|(?<!/)>[^<]*</\1>)", RegexOptions.Multiline)]
    private static partial Regex Leaf();

    [GeneratedRegex(@" ([\w:]+)=""[^""]*""")]
    private static partial Regex Attribute();

    [GeneratedRegex("<comment xml:lang.*")]
    private static partial Regex Translation();
}
