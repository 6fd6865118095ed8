namespace Wend.Schemas;

/// <summary>Makes names for classes and members from labels, each different from all before it.</summary>
internal sealed class Identifiers(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> _taken = [.. reserved];
    private readonly Dictionary<string, int> _lastNumbers = [];

    public string For(string label)
    {
        var words = string.Concat(label.Select(character => char.IsLetterOrDigit(character) ? character : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var stem = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        var name = stem = stem is [var first, ..] && char.IsLetter(first) ? stem : "N" + stem;
        while (!_taken.Add(name)) name = $"{stem}_{_lastNumbers[stem] = _lastNumbers.GetValueOrDefault(stem, 1) + 1}";
        return name;
    }
}
