using System.IO.Compression;

namespace Wend.Tests.Cli;

public sealed class SyncTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task An_empty_folder_deletes_more_than_ten_sources_only_by_force()
    {
        await LoadThenEmptyAsync(sourceCount: 11);
        _files.Write("site/.keep", "");
        Directory.CreateDirectory(_files["site/below"]);
        ZipFile.Open(_files["empty.zip"], ZipArchiveMode.Create).Dispose();
        _files.Write("other/new.json", "1");

        WendRun[] refused =
        [
            await LoadAsync("--sync"),
            await LoadAsync("--sync", "--dry-run"),
            await LoadAsync("--sync", _files["other"]),
            await WendRun.OfAsync("load", _files["empty.zip"], "--base", "s/", "--sync", "--db", _files["db"]),
        ];

        Assert.All(refused, run => Assert.Equal(2, run.Status));
        Assert.All(refused, run => Assert.Contains("would delete 11 sources; add --force", run.Errors));
        Assert.Equal("version 2: 0 loaded, 0 unchanged, 11 deleted\n", (await LoadAsync("--sync", "--force")).Output);
    }

    [Theory]
    [InlineData(10, null)]
    [InlineData(11, "site/unwanted.txt")]
    public async Task Few_sources_or_any_file_need_no_force(int sourceCount, string? file)
    {
        await LoadThenEmptyAsync(sourceCount);
        if (file is not null) _files.Write(file, "text");

        Assert.EndsWith($"{sourceCount} deleted\n", (await LoadAsync("--sync", "--include", "*.json")).Output);
    }

    [Fact]
    public async Task A_dry_run_tells_what_a_load_would_do_and_does_none_of_it()
    {
        _files.Write("site/gone.json", "1");
        Assert.Equal("would load s/gone.json\ndry run: 1 loaded, 0 unchanged\n", (await LoadAsync("--dry-run")).Output);
        Assert.False(Path.Exists(_files["db"]));

        _files.Write("site/same.json", "1");
        await LoadAsync();
        File.Delete(_files["site/gone.json"]);
        _files.Write("site/new.json", "1");
        _files.Write("site/bad.json", "{");
        const string Counts = "1 loaded, 1 unchanged, 1 deleted, 1 skipped\n";

        Assert.Equal(2, (await LoadAsync("--sync", "--dry-run")).Status);
        Assert.Equal(
            $"would load s/new.json\nwould delete s/gone.json\ndry run: {Counts}",
            (await LoadAsync("--sync", "--dry-run", "--skip-invalid")).Output);
        Assert.Equal($"version 2: {Counts}", (await LoadAsync("--sync", "--skip-invalid")).Output);
    }

    private Task<WendRun> LoadAsync(params string[] more) =>
        WendRun.OfAsync(["load", _files["site"], .. more, "--base", "s/", "--db", _files["db"]]);

    private async Task LoadThenEmptyAsync(int sourceCount)
    {
        string[] paths = [.. Enumerable.Range(0, sourceCount).Select(number => _files.Write($"site/{number}.json", "1"))];
        (await LoadAsync()).Succeeded();
        foreach (var path in paths) File.Delete(path);
    }
}
