using System.Runtime.Loader;

namespace Wend.Cli;

/// <summary>Has the runtime note what a command compiles as it starts, and compile that on another core the next time.</summary>
internal static class StartupProfile
{
    public static void Start(string[] arguments)
    {
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        if (home == "" || arguments is not [("serve" or "query" or "load") and var command, ..]) return;
        try
        {
            var cache = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } set
                ? set
                : Path.Join(home, ".cache");
            AssemblyLoadContext.Default.SetProfileOptimizationRoot(Directory.CreateDirectory(Path.Join(cache, "wend")).FullName);
            AssemblyLoadContext.Default.StartProfileOptimization(command);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Without a cache, starting is only slower.
        }
    }
}
