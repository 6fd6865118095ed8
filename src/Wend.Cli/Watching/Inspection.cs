using System.Collections.Concurrent;
using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>Inspects the files of one look that may have changed, and notes what reading each of them meets.</summary>
internal sealed class Inspection(FileLoad load, Look look, IReadOnlyDictionary<string, HeldFile> held)
{
    private readonly Dictionary<string, DtdQuestions> _questions = [];

    /// <summary>By name, why a file could not be opened, whether for the inspection or for a write after it.</summary>
    public ConcurrentDictionary<string, string> Unreadable { get; } = [];

    public static bool CanOpen(string path)
    {
        try
        {
            Open(path).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    public DtdQuestions QuestionsOf(string name) => _questions[name];

    /// <summary>A book decides how its parts are read, so if one of either is touched, all are inspected together.</summary>
    public async Task<InspectedFile[]> RunAsync(HashSet<string> suspects, string[] gone, CancellationToken cancellation)
    {
        var inspected = await InspectAsync(suspects, cancellation);
        var books = held.Select(file => (Name: file.Key, file.Value.Parts))
            .Concat(inspected.Select(file => (file.Name, Parts: PartsOf(file))))
            .Where(book => book.Parts.Count > 0);
        HashSet<string> inBooks = [.. books.SelectMany(book => book.Parts.Append(book.Name))];
        if (!inBooks.Overlaps(suspects.Concat(gone)) || inBooks.IsSubsetOf(suspects)) return inspected;
        return await InspectAsync([.. suspects, .. inBooks], cancellation);
    }

    public static IReadOnlyList<string> PartsOf(InspectedFile file) => file.Prolog?.Entities ?? [];

    private static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    private Task<InspectedFile[]> InspectAsync(HashSet<string> names, CancellationToken cancellation) => load.InspectAsync(
        [.. look.Files.Where(file => names.Contains(file.Name)).Select(file => Noting(file.File))], withTags: true, cancellation);

    private SourceFile Noting(SourceFile file)
    {
        Stream OpenNoting()
        {
            try
            {
                return Open(file.Path);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                Unreadable[file.Origin.Name] = error.Message;
                throw;
            }
        }

        var questions = _questions[file.Origin.Name] = new DtdQuestions();
        return file with { Origin = questions.Noting(file.Origin), Content = file.Content ?? OpenNoting };
    }
}
