using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Findings;

/// <summary>Leaves out the findings that <c>--ignore</c> and <c>--baseline</c> name, and counts them.</summary>
internal sealed class FindingFilter(string[] ignored, Baseline? baseline, FileNames names)
{
    // A pattern may be written as a URL, but is matched as --exclude is, without the scheme.
    private readonly Func<string, bool> _isWanted = Globs.TestOf([], Array.ConvertAll(ignored, WithoutScheme));

    public bool IsInUse => ignored is not [] || baseline is not null;

    public long IgnoredCount { get; private set; }

    public long ExcusedCount { get; private set; }

    /// <summary>For the rows of one answer, in order.</summary>
    public bool Keeps(Row row)
    {
        if (IsIgnored(row)) IgnoredCount++;
        else if (baseline?.TryExcuse(row.Json) == true) ExcusedCount++;
        else return true;
        return false;
    }

    /// <summary>For rows that come and go, which must get the same verdict each time.</summary>
    public bool KeepsAlways(Row row) => !IsIgnored(row) && baseline?.Has(row.Json) != true;

    private static string WithoutScheme(string text) =>
        SourceName.OriginLength(text) > 0 ? text[(SourceName.SchemeLength(text) + "//".Length)..] : text;

    private bool IsIgnored(Row row)
    {
        if (ignored is [] || row["target"] is not { } target) return false;
        string[] spellings =
        [
            WithoutScheme(target),
            .. names.Roots.Where(root => target.StartsWith(root, StringComparison.Ordinal)).Select(root => target[root.Length..]),
        ];
        var withFragments = row["fragment"] is { } fragment ? spellings.Select(name => $"{name}#{fragment}") : [];

        // A path that leads out of the folder fits no pattern, so the way out is left off.
        return !spellings.Concat(withFragments).Select(name => name.Replace("../", "").Trim('/')).Where(name => name != "")
            .All(_isWanted);
    }
}
