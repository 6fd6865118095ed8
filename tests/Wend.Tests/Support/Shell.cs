using System.Diagnostics;

namespace Wend.Tests.Support;

internal static class Shell
{
    /// <summary>Runs a script, which must succeed, and returns all that it printed.</summary>
    public static async Task<string> RunAsync(string folder, string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs a POSIX shell");
        using var shell = Process.Start(new ProcessStartInfo("bash", ["-c", $"exec 2>&1\n{script}"])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        })!;
        var output = await shell.StandardOutput.ReadToEndAsync();
        await shell.WaitForExitAsync();
        Assert.True(shell.ExitCode == 0, $"{script}\n{output}");
        return output;
    }
}
