using Microsoft.Extensions.FileSystemGlobbing;
using Wend.Graph;

namespace Wend.Cli;

internal static class Globs
{
    /// <summary>
    /// A test of paths. As in <c>.gitignore</c>, a pattern without a slash fits at any depth, and a folder stands for all in it.
    /// </summary>
    public static Func<string, bool> TestOf(string[] included, string[] excluded)
    {
        if (included is [] && excluded is []) return _ => true;
        static IEnumerable<string> Widened(string pattern)
        {
            if (pattern.Split('/').Contains(".."))
            {
                throw ProblemException.BadInput($"'{pattern}' leads out of the folder; a pattern is for paths below it");
            }
            var anchored = pattern.TrimEnd('/').Contains('/') ? pattern.Trim('/') : $"**/{pattern.TrimEnd('/')}";
            return [anchored, anchored + "/**"];
        }

        var matcher = new Matcher(StringComparison.Ordinal);
        matcher.AddIncludePatterns(included.DefaultIfEmpty("*").SelectMany(Widened));
        matcher.AddExcludePatterns(excluded.SelectMany(Widened));
        return path => matcher.Match("/", "/" + path.Replace('\0', ' ')).HasMatches;
    }

    /// <summary>A warning for each of an option's patterns that fits none of the paths.</summary>
    public static IEnumerable<string> Review(string option, string[] patterns, IReadOnlyList<string> paths) =>
        from pattern in patterns
        where paths.Count > 0 && !paths.Any(TestOf([pattern], []))
        let example = paths.Min(StringComparer.Ordinal)
        select $"{option} '{pattern}' fits no file; a pattern is for paths below the folder, such as {example}";
}
