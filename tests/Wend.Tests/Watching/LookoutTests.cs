using Wend.Cli.Watching;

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

        await lookout.WaitAsync(TimeSpan.MaxValue, Repository.Cancellation)
            .WaitAsync(TimeSpan.FromMinutes(1), Repository.Cancellation);
    }
}
