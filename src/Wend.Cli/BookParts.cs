using Wend.Cluster.Writing;
using Wend.Formats;
using Wend.Formats.Xml;

namespace Wend.Cli;

/// <summary>A file does not show that it is an external entity of another, so that is told once all are inspected.</summary>
internal static class BookParts
{
    /// <summary>Sends each such file with its <see cref="BookFrame"/>, and with all that its book is sent with.</summary>
    public static void Frame(InspectedFile[] files, ReadOptions options)
    {
        int[] books = [.. Enumerable.Range(0, files.Length).Where(at => files[at].Prolog?.Frame is not null)];
        if (books is []) return;

        var numbers = files.Index().ToDictionary(file => file.Item.Name, file => file.Index);
        Dictionary<string, byte[]> frames = [];
        foreach (var at in books)
        {
            var (book, frame) = (files[at], files[at].Prolog!.Frame!.ToBytes());
            var parts =
                book.Prolog!.Entities.Where(name => numbers.TryGetValue(name, out var part) && MayBePart(files[part], options));
            string[] names = [.. parts.Distinct()];
            foreach (var name in names)
            {
                // Of the books that share a part, the first frames it.
                if (frames.TryAdd(name, frame))
                {
                    files[numbers[name]] = Depending(files[numbers[name]], book.Tag) with { Dtds = book.Dtds };
                }
                book.Dtds[DtdNotes.FrameOf(name)] = frames[name];
            }
            files[at] = Depending(book, string.Join('\0', names));
        }
    }

    // A file with a DOCTYPE of its own cannot be parsed as an entity, so its book does not use it.
    private static bool MayBePart(InspectedFile file, ReadOptions options) =>
        file.Prolog is null && SourceReader.FormatByName(file.File.Origin, options) is null or Format.Xml;

    private static InspectedFile Depending(InspectedFile file, string more) =>
        file.Tag == "" ? file : file with { Tag = $"{file.Tag}-{BatchParser.HashOf(more):x16}" };
}
