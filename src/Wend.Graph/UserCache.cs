namespace Wend.Graph;

internal static class UserCache
{
    /// <summary>Where Wend keeps what it can make again. Null if the user has no home. It need not exist.</summary>
    public static string? Folder =>
        Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } caches ? Path.Join(caches, "wend")
        : Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } home
            ? Path.Join(home, ".cache", "wend")
        : null;
}
