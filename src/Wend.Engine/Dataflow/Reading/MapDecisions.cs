using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Where the cases of all maps fit in one document, or at one graph node.</summary>
internal sealed class MapDecisions
{
    private readonly MapCase[][] _maps;

    // Each is the slots of one way in which the case's body holds.
    private readonly Dictionary<(int Map, int Case, string Label, long Subject), List<string[]>> _solutions = [];
    private readonly HashSet<(int Map, string Label)> _labels = [];

    /// <param name="maps">The cases of each.</param>
    /// <param name="lines">A JSON array for each decision: its map, case, label and subject, and then its slots.</param>
    public MapDecisions(MapCase[][] maps, string lines)
    {
        _maps = maps;
        foreach (var line in lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order(StringComparer.Ordinal))
        {
            string[] parts = [.. JsonElement.Parse(line).EnumerateArray().Select(part => part.GetString()!)];
            var map = int.Parse(parts[0], CultureInfo.InvariantCulture);
            var number = int.Parse(parts[1], CultureInfo.InvariantCulture);
            var key = (map, number, parts[2], NodeIn(parts[3]) ?? MapCandidates.NoSubject);
            (CollectionsMarshal.GetValueRefOrAddDefault(_solutions, key, out _) ??= []).Add(parts[4..]);
            _labels.Add((map, parts[2]));
        }
    }

    /// <summary>Null if a <see cref="Builtins.Word"/> is of no node.</summary>
    public static long? NodeIn(string word) => word is ['=', ..] ? null : long.Parse(word, CultureInfo.InvariantCulture);

    /// <summary>The first case that fits an edge, or with no label an atom.</summary>
    public (Template Result, List<string[]> Solutions)? Find(int map, Label? label, long subject)
    {
        var name = label?.Shown ?? "";
        if (!_labels.Contains((map, name))) return null;
        for (var number = 0; number < _maps[map].Length; number++)
        {
            var (labels, looksAtSubject, result) = _maps[map][number];
            var isOfKind = label is null ? labels is null : labels?.Matches(label) == true;
            var key = (map, number, name, looksAtSubject ? subject : MapCandidates.NoSubject);
            if (isOfKind && _solutions.TryGetValue(key, out var solutions)) return (result, solutions);
        }
        return null;
    }
}
