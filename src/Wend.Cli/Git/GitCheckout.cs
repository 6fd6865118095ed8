namespace Wend.Cli.Git;

/// <summary>A temporary folder that follows a repository's folder from commit to commit.</summary>
internal sealed class GitCheckout(GitFolder git, Action<string> warn) : IDisposable
{
    private Dictionary<string, string> _files = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("wend-git-").FullName;

    public async Task MoveToAsync(GitCommit commit, CancellationToken cancellation)
    {
        var files = await git.FilesAsync(commit, cancellation);
        foreach (var path in files.Keys.Where(path => !IsInside(path)).ToList())
        {
            warn($"{commit.Id}: the path {path} leaves its folder, and is passed over");
            files.Remove(path);
        }
        foreach (var path in _files.Keys.Where(path => !files.ContainsKey(path))) Delete(path);

        var changed = files.Where(file => _files.GetValueOrDefault(file.Key) != file.Value);
        await git.CopyAsync([.. changed.Select(file => (file.Value, (Func<Stream>)(() => Create(file.Key))))], cancellation);
        _files = files;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    // Git itself stores a tree with any names.
    private bool IsInside(string path) =>
        Path.GetFullPath(path, Folder) == Path.Join(Folder, path.Replace('/', Path.DirectorySeparatorChar));

    private FileStream Create(string path)
    {
        var file = new FileInfo(Path.Join(Folder, path));
        file.Directory!.Create();
        return file.Create();
    }

    // A folder that is left empty goes too, since a file may take its name.
    private void Delete(string path)
    {
        var file = new FileInfo(Path.Join(Folder, path));
        file.Delete();
        for (var above = file.Directory!; above.FullName != Folder; above = above.Parent!)
        {
            if (!above.Exists || above.EnumerateFileSystemInfos().Any()) return;
            above.Delete();
        }
    }
}
