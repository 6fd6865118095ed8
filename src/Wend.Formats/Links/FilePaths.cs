using Wend.Graph;

namespace Wend.Formats.Links;

/// <summary>Paths as build files write them. Unlike in a URI, <c>%</c>, <c>#</c> and <c>?</c> are ordinary characters.</summary>
internal static class FilePaths
{
    public static string FileNameOf(string name) => name[(name.LastIndexOf('/') + 1)..];

    /// <summary>The name of a source's folder, without the last slash.</summary>
    public static string FolderOf(string name) => WithoutSlash(name[..(name.LastIndexOf('/') + 1)]);

    /// <summary>The name of a file in a folder that is spelled as by <see cref="FolderOf"/>.</summary>
    public static string In(string folder, string file) => folder == NameAliases.TopFolder ? file : $"{folder}/{file}";

    /// <summary>The name that a path stands for. A folder is spelled as by <see cref="FolderOf"/>.</summary>
    public static string Resolve(LinkSet links, string path)
    {
        var escaped = path.Replace('\\', '/').Replace("%", "%25").Replace("#", "%23").Replace("?", "%3F");
        return WithoutSlash(links.Base.Resolve(escaped));
    }

    /// <summary>Whether it starts at the top of the machine that builds, or on another one.</summary>
    public static bool IsAbsolute(string path) => path is ['/' or '\\' or '~', ..] || SourceName.SchemeLength(path) > 0;

    /// <summary>Whether a build or a template fills in part of it.</summary>
    public static bool HasVariable(string path) =>
        path.Contains("${", StringComparison.Ordinal) || path.Contains("$(", StringComparison.Ordinal)
            || path.Contains("{{", StringComparison.Ordinal) || path.Contains("{%", StringComparison.Ordinal);

    /// <summary>Whether it is like <c>git@host:repository</c>.</summary>
    public static bool IsSshAddress(string path) =>
        path.IndexOf(':') is > 0 and var colon && path.AsSpan(0, colon).Contains('@') && !path.AsSpan(0, colon).Contains('/');

    private static string WithoutSlash(string name) =>
        name is "" or NameAliases.TopFolder ? NameAliases.TopFolder : name.EndsWith('/') ? name[..^1] : name;
}
