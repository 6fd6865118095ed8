namespace Wend.Tests.Watching;

/// <summary>Does to a folder what editors, builds and <c>git checkout</c> do. Each act ends with good files.</summary>
internal sealed class RandomEdits(Scratch files, Random random)
{
    private static readonly string[] Names =
    [
        "a.json", "b.json", "config", "r.xml", "r.dtd", "index.html", "p.html", ".hidden.html", "left-out.html", "sub/a.json",
        "sub/index.html", "sub/r.xml", "sub/r.dtd", "sub/deep/b.json", "shared/a.json", "shared/p.html",
    ];

    private static readonly string[] Links = ["p", "p.html#s1", "/sub/", "/.hidden.html", "/left-out", "/a.json", "/shared/p"];

    public string Site => files["site"];

    /// <summary>Makes the folder, with <c>shared</c> a symbolic link that leads out of it.</summary>
    public void Build()
    {
        Directory.CreateDirectory(Site);
        Directory.CreateDirectory(files["elsewhere"]);
        Directory.CreateSymbolicLink(files["site/shared"], "../elsewhere");
        foreach (var name in Names.Where(_ => random.Next(4) > 0)) Save(name);
    }

    public async Task ActAsync()
    {
        var name = Names[random.Next(Names.Length)];
        var path = files[$"site/{name}"];
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        switch (random.Next(11))
        {
            case 0 or 1:
                Save(name);
                break;
            case 2:
                File.Move(files.Write("site/.swap", TextOf(name)), path, overwrite: true);
                break;
            case 3 when File.Exists(path):
                // As vim does: the old file becomes a backup, which goes once the new one is written.
                File.Move(path, path + "~");
                await PauseAsync();
                Save(name);
                File.Delete(path + "~");
                break;
            case 4 when File.Exists(path):
                var written = File.GetLastWriteTimeUtc(path);
                File.SetLastWriteTimeUtc(Save(name), written);
                break;
            case 5:
                await SaveSlowlyAsync(name, path);
                break;
            case 6:
                File.Delete(path);
                break;
            case 7:
                CheckOut();
                break;
            case 8 when Directory.Exists(files["site/sub"]):
                Directory.Move(files["site/sub"], files[$"{(random.Next(2) == 0 ? "site/" : "")}moved-{random.Next()}"]);
                break;
            case 9:
                Directory.Delete(Site, recursive: true);
                await PauseAsync();
                Build();
                break;
            case 10:
                Directory.Move(Site, files[$"old-{random.Next()}"]);
                Build();
                break;
        }
        await PauseAsync();
    }

    // Sometimes long enough for the watcher to look.
    private Task PauseAsync() => Task.Delay(random.Next(3) == 0 ? random.Next(120) : 0);

    private void CheckOut()
    {
        foreach (var name in Names.Where(name => random.Next(3) == 0 && File.Exists(files[$"site/{name}"])))
        {
            File.Delete(files[$"site/{name}"]);
        }
        foreach (var name in Names.Where(_ => random.Next(3) == 0)) Save(name);
    }

    private async Task SaveSlowlyAsync(string name, string path)
    {
        var text = TextOf(name);
        var cut = random.Next(text.Length);
        File.WriteAllText(path, text[..cut]);
        await PauseAsync();
        File.AppendAllText(path, text[cut..]);
    }

    private string Save(string name) => files.Write($"site/{name}", TextOf(name));

    // Numbers have one digit, so that a file's length seldom changes.
    private string TextOf(string name) => Path.GetExtension(name) switch
    {
        ".xml" => $"<!DOCTYPE r SYSTEM 'r.dtd'><r><n>{random.Next(10)}</n></r>",
        ".dtd" => $"<!ATTLIST r n CDATA '{random.Next(10)}'>",
        ".html" => $"<a id='s{random.Next(2)}' n='{random.Next(10)}' href='{Links[random.Next(Links.Length)]}'></a>",
        _ => $$"""{"n": {{random.Next(10)}}}""",
    };
}
