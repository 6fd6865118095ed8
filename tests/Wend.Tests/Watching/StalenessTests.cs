using System.Text.Json;

namespace Wend.Tests.Watching;

/// <summary>Changes that give no event, or leave a file's length and time as they were.</summary>
public sealed class StalenessTests : IDisposable
{
    private const string Defaulted = "<!DOCTYPE r SYSTEM 'r.dtd'><r/>";

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    internal static Task HasValuesAsync(RunningWend watch, string expected)
    {
        string Values() => string.Join(' ', watch.Rows.Select(row => JsonElement.Parse(row).GetProperty("value")));
        return watch.UntilAsync(() => Values() == expected, () => $"the values are '{Values()}', not '{expected}'");
    }

    [Theory]
    [InlineData("site/a.json", "../real/a.json", "site")]
    [InlineData("site/sub", "../real", "site")]
    [InlineData("site/a.json", "../real/a.json", "site/a.json")]
    [InlineData("site/sub", "../real", "site/sub")]
    public async Task An_edit_behind_a_symbolic_link_shows(string link, string target, string watched)
    {
        Save("real/a.json", 1);
        Directory.CreateDirectory(_files["site"]);
        File.CreateSymbolicLink(_files[link], target);
        await using var watch = new RunningWend("watch", "n", _files[watched]);
        await HasValuesAsync(watch, "1");

        Save("real/a.json", 2);
        await HasValuesAsync(watch, "2");
        Directory.Delete(_files["real"], recursive: true);
        await HasValuesAsync(watch, "");
        Save("real/a.json", 3);
        await HasValuesAsync(watch, "3");
    }

    [Fact]
    public async Task The_swap_of_a_ConfigMap_shows()
    {
        void Publish(int number)
        {
            File.SetLastWriteTimeUtc(Save($"..{number}/a.json", number), DateTime.UnixEpoch);
            File.Delete(_files["..data"]);
            Directory.CreateSymbolicLink(_files["..data"], $"..{number}");
        }
        Publish(1);
        File.CreateSymbolicLink(_files["a.json"], "..data/a.json");
        await using var watch = new RunningWend("watch", "n", _files.Folder);
        await HasValuesAsync(watch, "1");

        Publish(2);
        await HasValuesAsync(watch, "2");
    }

    [Fact]
    public async Task A_replacement_with_the_same_length_and_time_shows()
    {
        File.SetLastWriteTimeUtc(Save("a.json", 1), DateTime.UnixEpoch);
        await using var watch = new RunningWend("watch", "n", _files.Folder);
        await HasValuesAsync(watch, "1");

        File.SetLastWriteTimeUtc(Save("a.json", 2), DateTime.UnixEpoch);
        await HasValuesAsync(watch, "2");
    }

    [Theory]
    [InlineData("")]
    [InlineData("", "--include", "*.xml")]
    [InlineData("a.xml")]
    public async Task A_DTD_that_is_edited_deleted_or_made_shows(string watched, params string[] options)
    {
        void Default(int number) => _files.Write("r.dtd", $"<!ATTLIST r n CDATA '{number}'>");
        _files.Write("a.xml", Defaulted);
        Default(1);
        await using var watch = new RunningWend(["watch", "r.@n", _files[watched], .. options]);
        await HasValuesAsync(watch, "1");

        Default(2);
        await HasValuesAsync(watch, "2");
        File.Delete(_files["r.dtd"]);
        await HasValuesAsync(watch, "");
        Default(3);
        await HasValuesAsync(watch, "3");
    }

    [Fact]
    public async Task A_DTD_that_a_catalog_names_is_followed()
    {
        _files.Write("site/a.xml", "<!DOCTYPE r PUBLIC '-//X//DTD R//EN' 'http://example.org/r.dtd'><r/>");
        _files.Write("dtds/main.dtd", "<!ATTLIST r n CDATA '1'>");
        var catalog = _files.Write("catalog.xml", "<catalog><public publicId='-//X//DTD R//EN' uri='dtds/main.dtd'/></catalog>");
        await using var watch = new RunningWend("watch", "r.@n", _files["site"], "--catalog", catalog);
        await HasValuesAsync(watch, "1");

        _files.Write("dtds/main.dtd", "<!ATTLIST r n CDATA '2'>");
        await HasValuesAsync(watch, "2");
    }

    [Theory]
    [InlineData("part.txt", "--exclude", "*.txt")]
    [InlineData("part.xml")]
    public async Task A_book_follows_its_external_entities(string part, params string[] options)
    {
        _files.Write("book.xml", $"<!DOCTYPE r [<!ENTITY e '7'><!ENTITY p SYSTEM '{part}'>]><r>&p;</r>");
        _files.Write(part, "<n>1</n>");
        string[] asked = ["_*.n", _files.Folder, .. options];
        await using var watch = new RunningWend(["watch", .. asked]);
        Assert.NotEmpty(await watch.AgreeWithAsync(["query", .. asked]));

        _files.Write(part, "<n>&e;</n>");
        Assert.Contains("7", (await watch.AgreeWithAsync(["query", .. asked]))[0]);
        _files.Write("book.xml", $"<!DOCTYPE r [<!ENTITY e '8'><!ENTITY p SYSTEM '{part}'>]><r>&p;</r>");
        await watch.AgreeWithAsync(["query", .. asked]);
    }

    [Theory]
    [InlineData("out/site")]
    [InlineData("out/site/a.json")]
    public async Task A_folder_that_is_made_again_is_followed(string watched)
    {
        Save("out/site/a.json", 1);
        await using var watch = new RunningWend("watch", "n", _files[watched]);
        await HasValuesAsync(watch, "1");

        Directory.Delete(_files["out"], recursive: true);
        await HasValuesAsync(watch, "");
        Save("out/site/a.json", 2);
        await HasValuesAsync(watch, "2");
        Directory.Move(_files["out"], _files["old"]);
        Save("out/site/a.json", 3);
        await HasValuesAsync(watch, "3");
    }

    [Fact]
    public async Task A_file_that_was_locked_is_read_once_it_is_free()
    {
        Save("a.json", 1);
        await using var watch = new RunningWend("watch", "n", _files.Folder);
        await HasValuesAsync(watch, "1");

        using (File.Open(Save(".new", 2), FileMode.Open, FileAccess.Write, FileShare.None))
        {
            File.Move(_files[".new"], _files["a.json"], overwrite: true);
            await watch.WarnsAsync("skipped");
        }
        await HasValuesAsync(watch, "2");
    }

    [Theory]
    [InlineData("")]
    [InlineData("{\n")]
    [InlineData("""{"n": """)]
    public async Task A_half_written_file_with_no_extension_keeps_its_rows(string half)
    {
        Save("config", 1);
        await using var watch = new RunningWend("watch", "n", _files.Folder);
        await HasValuesAsync(watch, "1");

        _files.Write("config", half);
        await watch.WarnsAsync("skipped");
        Save("other.json", 2);
        await HasValuesAsync(watch, "1 2");
        _files.Write("config", "This is now plain text.");
        await HasValuesAsync(watch, "2");
    }

    [Theory]
    [InlineData(".well-known/b.txt", ".well-known/b.txt", "")]
    [InlineData("b", "b.html", "", "--exclude", "b.html")]
    [InlineData("../b.html", "../b.html", "")]
    [InlineData("b.html", "b.html", "a.html")]
    [InlineData("b.json", "b.json", "")]
    public async Task A_target_that_is_not_read_mends_a_link_while_it_is_there(
        string link, string target, string watched, params string[] options)
    {
        _files.Write("site/a.html", $"<a href='{link}'></a>");
        await using var watch = new RunningWend(["watch", "--lang", "check", "links.", _files[$"site/{watched}"], .. options]);
        await watch.UntilAsync(() => watch.Rows.Length == 1, () => "the link is not called broken");

        var path = _files.Write($"site/{target}", "{");
        await watch.UntilAsync(() => watch.Rows is [], () => "the link is still called broken");
        File.Delete(path);
        await watch.UntilAsync(() => watch.Rows.Length == 1, () => "the link is not called broken again");
    }

    private string Save(string name, int number) => _files.Write(name, $$"""{"n": {{number}}}""");
}
