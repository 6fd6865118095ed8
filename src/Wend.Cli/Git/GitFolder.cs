using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using Wend.Graph;

namespace Wend.Cli.Git;

internal sealed record GitCommit(string Id, DateTimeOffset Time);

/// <summary>
/// Reads a folder's past by running <c>git</c>. It only lists and prints objects, so no hook or filter of the repository runs.
/// </summary>
internal sealed class GitFolder(string folder)
{
    /// <summary>Oldest first, those that changed the folder. A merge stands for all that it brought in.</summary>
    /// <param name="revisions">As <c>git rev-list</c> takes them, with spaces between.</param>
    /// <param name="cancellation">Stops it.</param>
    public async Task<List<GitCommit>> CommitsAsync(string revisions, CancellationToken cancellation)
    {
        var named = revisions.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (named is [] || named.Any(revision => revision.StartsWith('-')))
        {
            throw ProblemException.BadInput("--git takes revisions such as HEAD or v1.0..main, and no option");
        }
        string[] arguments = ["rev-list", "--reverse", "--first-parent", "--timestamp", .. named, "--", "."];
        var lines = await TextAsync(arguments, cancellation);
        return
        [
            .. from line in lines.Split('\n', StringSplitOptions.RemoveEmptyEntries)
               let words = line.Split(' ')
               select new GitCommit(words[1], TimeOf(words[0])),
        ];
    }

    /// <summary>The id of each file's content, by its path below the folder. It has no symbolic link or submodule.</summary>
    public async Task<Dictionary<string, string>> FilesAsync(GitCommit commit, CancellationToken cancellation)
    {
        Dictionary<string, string> files = [];
        foreach (var entry in (await TextAsync(["ls-tree", "-r", "-z", commit.Id], cancellation)).Split('\0'))
        {
            if (entry.Split('\t', 2) is [['1', '0', ..] head, var path]) files[path] = head.Split(' ')[2];
        }
        return files;
    }

    /// <param name="files">The id of each content, with what makes its file.</param>
    /// <param name="cancellation">Stops it.</param>
    public Task CopyAsync(IReadOnlyList<(string Id, Func<Stream> Create)> files, CancellationToken cancellation) =>
        RunAsync(["cat-file", "--batch"], string.Concat(files.Select(file => file.Id + "\n")), output =>
        {
            foreach (var (id, create) in files)
            {
                if (LineIn(output).Split(' ') is not [_, "blob", var length]) throw Failed($"the object {id} is missing");
                using var file = create();
                Copy(output, file, long.Parse(length, CultureInfo.InvariantCulture));
                output.ReadByte();
            }
        }, cancellation);

    // A commit can claim any time.
    private static DateTimeOffset TimeOf(string seconds) =>
        long.TryParse(seconds, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
        && count <= DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? DateTimeOffset.FromUnixTimeSeconds(count)
            : DateTimeOffset.UnixEpoch;

    private static string LineIn(Stream output)
    {
        var line = new StringBuilder();
        for (int next; (next = output.ReadByte()) is not ('\n' or -1);) line.Append((char)next);
        return line.ToString();
    }

    private static void Copy(Stream from, Stream to, long length)
    {
        var buffer = new byte[Math.Min(length, 1 << 16)];
        for (; length > 0; length -= buffer.Length)
        {
            var part = buffer.AsSpan(0, (int)Math.Min(length, buffer.Length));
            from.ReadExactly(part);
            to.Write(part);
        }
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw ProblemException.BadInput($"--git needs the program git, which cannot be started: {error.Message}");
        }
    }

    private ProblemException Failed(string reason) => ProblemException.BadInput($"git failed in {folder}: {reason.Trim()}");

    private async Task<string> TextAsync(string[] arguments, CancellationToken cancellation)
    {
        var text = "";
        await RunAsync(arguments, input: "", output => text = new StreamReader(output).ReadToEnd(), cancellation);
        return text;
    }

    private async Task RunAsync(string[] arguments, string input, Action<Stream> read, CancellationToken cancellation)
    {
        using var git = Start(new ProcessStartInfo("git", ["-C", folder, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // Wend fetches nothing, though a partial clone would.
            Environment = { ["GIT_NO_LAZY_FETCH"] = "1" },
        });
        var complaints = git.StandardError.ReadToEndAsync(cancellation);
        var writing = Task.Run(() =>
        {
            using var lines = git.StandardInput;
            lines.Write(input);
        }, cancellation);
        using (var output = new BufferedStream(git.StandardOutput.BaseStream)) read(output);

        await git.WaitForExitAsync(cancellation);
        if (git.ExitCode != 0) throw Failed((await complaints).Split('\n')[0]);
        await writing;
    }
}
