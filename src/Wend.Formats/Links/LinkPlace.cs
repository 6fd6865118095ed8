using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Wend.Graph;

namespace Wend.Formats.Links;

/// <summary>Where the user says that links are: in the files that a glob fits, at some labels from the top.</summary>
/// <param name="Glob">The glob's segments, of which <c>**</c> stands for any number of folders.</param>
/// <param name="Labels">The labels.</param>
internal sealed partial record LinkPlace(string[] Glob, string[] Labels)
{
    /// <summary>Reads <c>GLOB=a.b.c</c>. A label that has a full stop in it is quoted.</summary>
    /// <exception cref="ProblemException">It has another form.</exception>
    public static LinkPlace Parse(string written)
    {
        var match = Form().Match(written);
        if (!match.Success)
        {
            throw ProblemException.BadInput(
                $"'{written}' does not say where links are; write GLOB=a.b.c, as in '*.yaml=jobs._.uses'");
        }

        // As for --include, a pattern without a slash fits at any depth, and a folder stands for all in it.
        var glob = match.Groups["glob"].Value;
        var anchored = glob.TrimEnd('/').Contains('/') ? glob : $"**/{glob}";
        return new LinkPlace(
            [.. anchored.Split('/').Where(segment => segment is not ("" or ".")), "**"],
            [.. match.Groups["label"].Captures.Select(label => label.Value)]);
    }

    /// <summary>Whether the glob fits a source's path below the loaded folder, or its whole name.</summary>
    public bool Fits(SourceOrigin origin) =>
        Fits(origin.Name)
            || (origin.Name.StartsWith(origin.Root, StringComparison.Ordinal) && Fits(origin.Name[origin.Root.Length..]));

    private bool Fits(string path)
    {
        var segments = path.Split('/', StringSplitOptions.RemoveEmptyEntries);

        // Whether the patterns so far fit the first n segments.
        var fits = new bool[segments.Length + 1];
        fits[0] = true;
        foreach (var pattern in Glob)
        {
            var before = fits;
            fits = new bool[before.Length];
            fits[0] = before[0] && pattern == "**";
            for (var count = 1; count < fits.Length; count++)
            {
                fits[count] = pattern == "**"
                    ? before[count] || fits[count - 1]
                    : before[count - 1]
                        && FileSystemName.MatchesSimpleExpression(pattern, segments[count - 1], ignoreCase: false);
            }
        }
        return fits[^1];
    }

    [GeneratedRegex("""\A(?<glob>[^=]+)=(?>("(?<label>[^"]*)"|'(?<label>[^']*)'|(?<label>[^."'*|()]+))(\.(?!\z)|\z))+\z""")]
    private static partial Regex Form();
}
