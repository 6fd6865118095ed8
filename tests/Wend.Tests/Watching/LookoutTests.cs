using Wend.Cli;
using Wend.Cli.Watching;
using Wend.Formats;
using Wend.Formats.Files;

namespace Wend.Tests.Watching;

/// <summary>In a large folder, a look for no reason is rare. So these wait for one that has a reason.</summary>
public class LookoutTests
{
    [Theory]
    [InlineData("real/deep/a.json")]
    [InlineData("real/deep/new.json")]
    [InlineData("real/new.json")]
    public async Task A_save_behind_a_symbolic_link_calls_for_a_look(string saved)
    {
        using var files = new Scratch();
        files.Write("real/deep/a.json", "1");
        foreach (var folder in (string[])["real", "real/deep"]) Directory.SetLastWriteTimeUtc(files[folder], DateTime.UnixEpoch);
        Directory.CreateDirectory(files["site"]);
        Directory.CreateSymbolicLink(files["site/shared"], "../real");
        using var lookout = new Lookout(Assert.Fail);
        lookout.Begin([files["site"]]);
        lookout.Visit(files["site/shared/deep/a.json"]);

        files.Write(saved, "22");

        await IsCalledAsync(lookout);
    }

    [Fact]
    public async Task An_edit_of_a_DTD_that_a_catalog_names_calls_for_a_look()
    {
        using var files = new Scratch();
        files.Write("site/a.xml", "<!DOCTYPE r PUBLIC '-//X//DTD R//EN' 'http://example.org/r.dtd'><r/>");
        files.Write("dtds/r.dtd", "<!ELEMENT r EMPTY>");
        var catalog = files.Write("catalog.xml", "<catalog><public publicId='-//X//DTD R//EN' uri='dtds/r.dtd'/></catalog>");
        var terminal = new Terminal(Stream.Null, TextWriter.Null, _ => null);
        var load = new FileLoad(ReadOptions.Default, new FileChoices { Catalog = new([catalog], null) }, terminal);
        Lookout? lookout = null;
        using var follower = new FileFollower([files["site"]], load, (look, cancellation) =>
        {
            lookout = look.Lookout;
            return load.InspectAsync(look.Found.Files, withTags: true, cancellation);
        });
        await follower.LookAsync(Repository.Cancellation);

        files.Write("dtds/r.dtd", "<!ELEMENT r ANY>");

        await IsCalledAsync(lookout!);
    }

    private static Task IsCalledAsync(Lookout lookout) => lookout.WaitAsync(TimeSpan.MaxValue, Repository.Cancellation)
        .WaitAsync(TimeSpan.FromMinutes(1), Repository.Cancellation);
}
