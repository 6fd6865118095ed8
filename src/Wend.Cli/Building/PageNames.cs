using Wend.Graph;

namespace Wend.Cli.Building;

/// <summary>Tells whether the pages of a site can all be files of one folder.</summary>
internal static class PageNames
{
    /// <summary>On any system. A name such as <c>a/../b</c> is refused too, so that each file has just one.</summary>
    public static bool IsInside(string name) => !Path.IsPathRooted(name)
        && !name.Any(character => character == '\\' || char.IsControl(character))
        && name.Split('/').All(step => step is not ("" or "." or "..") && step.IndexOfAny(Path.GetInvalidFileNameChars()) < 0);

    /// <summary>Null if a page may be written.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="isPage">Whether the site has a page of some name.</param>
    /// <param name="folder">Where the site goes.</param>
    public static string? ComplaintAbout(string name, Func<string, bool> isPage, string folder)
    {
        if (!IsInside(name)) return $"the page '{name}' would not be a file inside {folder}";
        var path = Path.Join(folder, name);
        if (Directory.Exists(path)) return $"the page '{name}' would take the place of a folder";
        foreach (var above in LoadedFolders.Around(name).Where(above => above != "").Select(above => above.TrimEnd('/')))
        {
            if (isPage(above)) return $"the page '{name}' would lie inside the page '{above}'";
            if (new DirectoryInfo(Path.Join(folder, above)).LinkTarget is not null)
            {
                return $"the page '{name}' would leave {folder} through the symbolic link {above}";
            }
        }
        return null;
    }
}
