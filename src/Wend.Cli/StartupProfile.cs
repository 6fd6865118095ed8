using System.Runtime.Loader;
using Wend.Graph;

namespace Wend.Cli;

/// <summary>
/// Has the runtime note what a command compiles as it starts, and compile that on another core the next time. The runtime writes
/// its profile in place and crashes on a damaged one, so it only ever sees a file that is this process's own.
/// </summary>
internal static class StartupProfile
{
    private static readonly string[] Commands =
        ["serve", "query", "load", "check", "links", "needs", "used-by", "orphans", "route", "cycles"];

    public static void Start(string[] arguments)
    {
        if (arguments is not [var command, ..] || !Commands.Contains(command) || UserCache.Folder is not { } folder) return;
        IfPossible(() => Play(new ProfileCache(Directory.CreateDirectory(folder).FullName, command)));
    }

    private static void Play(ProfileCache cache)
    {
        IfPossible(cache.RemoveLeftovers);
        var own = cache.NewScratchPath();
        try
        {
            if (cache.Read() is { } profile) File.WriteAllBytes(own, profile);
            AssemblyLoadContext.Default.SetProfileOptimizationRoot(Path.GetDirectoryName(own)!);
            AssemblyLoadContext.Default.StartProfileOptimization(Path.GetFileName(own));
            AppDomain.CurrentDomain.ProcessExit += (_, _) => IfPossible(() => Keep(own, cache));
        }
        finally
        {
            // The runtime has read all of it by now, so a command that is killed leaves nothing.
            File.Delete(own);
        }
    }

    private static void Keep(string own, ProfileCache cache)
    {
        try
        {
            // This ends the recording and writes it.
            AssemblyLoadContext.Default.StartProfileOptimization(null);
            if (File.Exists(own)) cache.Write(File.ReadAllBytes(own));
        }
        finally
        {
            File.Delete(own);
        }
    }

    private static void IfPossible(Action useCache)
    {
        try
        {
            useCache();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Without a cache, starting is only slower.
        }
    }
}
