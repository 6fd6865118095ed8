using System.Text;

namespace Wend.Graph.Words;

/// <summary>What a user seeks between two spaces: one word, or several in a row, as in <c>java.util</c>.</summary>
internal sealed class Phrase
{
    private readonly (uint Hash, string Folded)[] _words;

    public Phrase(string text)
    {
        List<(uint, string)> words = [];
        for (var reader = new WordReader(Encoding.UTF8.GetBytes(text)); reader.MoveNext();)
        {
            var letters = Encoding.UTF8.GetString(reader.Word).EnumerateRunes();
            words.Add((reader.Hash, string.Concat(letters.Select(WordReader.Folded))));
        }
        (Text, _words) = (text, [.. words]);
    }

    public string Text { get; }

    /// <summary>Equal for phrases that differ only in case and punctuation. Empty if it has no word.</summary>
    public string Folded => string.Join(' ', _words.Select(word => word.Folded));

    /// <summary>That of its longest word, which is likely the rarest.</summary>
    public uint IndexHash => _words.MaxBy(word => word.Folded.Length).Hash;

    public bool IsIn(ReadOnlySpan<byte> text)
    {
        for (var reader = new WordReader(text); reader.MoveNext();)
        {
            if (reader.Hash != _words[0].Hash) continue;
            var ahead = reader;
            if (Begins(ref ahead)) return true;
        }
        return false;
    }

    public bool IsAllOf(string text)
    {
        var reader = new WordReader(Encoding.UTF8.GetBytes(text));
        return reader.MoveNext() && Begins(ref reader) && !reader.MoveNext();
    }

    private static bool Spells(ReadOnlySpan<byte> word, string folded)
    {
        foreach (var wanted in folded.EnumerateRunes())
        {
            if (word.IsEmpty) return false;
            Rune.DecodeFromUtf8(word, out var letter, out var length);
            if (WordReader.Folded(letter) != wanted) return false;
            word = word[length..];
        }
        return word.IsEmpty;
    }

    /// <summary>Whether it begins at the reader's word. If so, the reader is left at its last.</summary>
    private bool Begins(ref WordReader reader)
    {
        for (var at = 0; at < _words.Length; at++)
        {
            if ((at > 0 && !reader.MoveNext()) || !Spells(reader.Word, _words[at].Folded)) return false;
        }
        return true;
    }
}
