namespace Wend.Tests.Watching;

[Collection(nameof(InCurrentFolder))]
public class CurrentFolderTests
{
    [Fact]
    public async Task The_current_folder_is_followed_when_it_is_made_again()
    {
        using var files = new Scratch();
        files.Write("site/a.json", """{"n": 1}""");
        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = files["site"];
        try
        {
            await using var watch = new RunningWend("watch", "n", ".");
            await StalenessTests.HasValuesAsync(watch, "1");

            Directory.Delete(files["site"], recursive: true);
            await StalenessTests.HasValuesAsync(watch, "");
            files.Write("site/a.json", """{"n": 2}""");
            await StalenessTests.HasValuesAsync(watch, "2");
            Assert.Equal(["""{"node":"a.json#/n","value":2}"""], watch.Rows);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }
}
