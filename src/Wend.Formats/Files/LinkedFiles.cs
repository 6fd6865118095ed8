using System.Collections.Concurrent;
using System.IO.Hashing;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Files;

/// <summary>Tells which files a file's links may mean, so that one named file can bring in what it needs.</summary>
/// <param name="options">How the load will read it.</param>
internal sealed class LinkedFiles(ReadOptions options)
{
    private static readonly string[] BuildFiles = ["kustomization.yaml", "kustomization.yml", "Kustomization", "pom.xml"];

    // A watcher asks again at each look, and parsing costs far more than hashing.
    private readonly ConcurrentDictionary<string, (UInt128 Hash, string[] Targets)> _known = [];

    /// <summary>For each target of the file's links, the names that could serve it, best first.</summary>
    public IEnumerable<string[]> CandidatesOf(SourceFile file) => TargetsOf(file).Select(CandidatesFor);

    private string[] CandidatesFor(string target)
    {
        var folder = target == NameAliases.TopFolder ? "" : target.TrimEnd('/') + "/";
        return
        [
            target,
            .. options.IndexNames.Concat(BuildFiles).Select(index => folder + index),
            .. NameAliases.SourcesFor(target).Where(alias => alias.IsStrict || !options.IsStrict).Select(alias => alias.Source),
        ];
    }

    private string[] TargetsOf(SourceFile file)
    {
        // What has no length may be a pipe, which can be read only once.
        if (file.Length == 0 || SourceReader.FormatByName(file.Origin, options) == Format.Bare) return [];
        try
        {
            var hash = new XxHash128();
            using (var bytes = file.Open()) hash.Append(bytes);
            var name = file.Origin.Name;
            if (_known.TryGetValue(name, out var known) && known.Hash == hash.GetCurrentHashAsUInt128()) return known.Targets;

            using var again = file.Open();
            var targets = (SourceReader.Read(again, file.Origin, options, warn: _ => { }).Content as Document)?.LinkTargets ?? [];
            _known[name] = (hash.GetCurrentHashAsUInt128(), targets);
            return targets;
        }
        catch (Exception error) when (error is ProblemException or IOException or UnauthorizedAccessException)
        {
            // The real reading reports it.
            return [];
        }
    }
}
