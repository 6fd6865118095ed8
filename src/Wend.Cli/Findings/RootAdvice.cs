using Wend.Client;
using Wend.Graph;
using Wend.Schemas.Checks;

namespace Wend.Cli.Findings;

/// <summary>
/// A leading <c>/</c> stands for the given folder. So a site that lies deeper in a checkout seems broken, which this explains.
/// </summary>
internal sealed class RootAdvice(FileNames names)
{
    private const int MostFolders = 3;

    private readonly Dictionary<string, int> _linksByRoot = [];

    public IEnumerable<string> Warnings =>
        from root in _linksByRoot.OrderByDescending(root => root.Value).Take(MostFolders)
        let links = root.Value == 1 ? "1 link that starts" : $"{root.Value:N0} links that start"
        select $"{links} with / would be found under {root.Key}; if that is a site, try 'wend links {root.Key}'";

    public void Note(Row row)
    {
        if (row["cause"] != Causes.AbsentFile || row["link"] is not ['/', not '/', ..] link) return;
        var holder = names.PathOf(row["source"]!);
        if (!File.Exists(holder)) return;

        var path = Uri.UnescapeDataString(link.Split('#', '?')[0][1..]);
        if (path.Contains('\0')) return;
        string[] spellings = [path, .. NameAliases.SourcesFor(path).Select(alias => alias.Source)];
        for (var folder = Path.GetDirectoryName(holder); !string.IsNullOrEmpty(folder); folder = Path.GetDirectoryName(folder))
        {
            if (!names.Covers(folder) || !spellings.Any(spelling => File.Exists(Path.Join(folder, spelling)))) continue;
            _linksByRoot[folder] = _linksByRoot.GetValueOrDefault(folder) + 1;
            return;
        }
    }
}
