using System.Diagnostics;

namespace Wend.Tests.Support;

/// <summary>Outside programs that must not find a cluster, a proxy or a credential of whoever runs the tests.</summary>
internal static class IsolatedProgram
{
    /// <summary>Gives the program no variable but its home, and a kubeconfig in there.</summary>
    public static Process Start(string name, Scratch home, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Require(name), arguments)
        {
            WorkingDirectory = home.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        (start.Environment["HOME"], start.Environment["KUBECONFIG"]) = (home.Folder, home["kubeconfig"]);
        return Process.Start(start)!;
    }

    public static async Task<(int Status, string Output, string Errors)> RunAsync(
        string name, Scratch home, IEnumerable<string> arguments)
    {
        using var process = Start(name, home, arguments);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, await output, await errors);
    }

    /// <summary>The program's path.</summary>
    public static string Require(string name)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var path = folders.Select(folder => Path.Join(folder, name)).FirstOrDefault(File.Exists);
        Repository.Require(path is not null, $"{name} on the PATH; docs/kubernetes.md says how to install it");
        return Path.GetFullPath(path!);
    }
}
