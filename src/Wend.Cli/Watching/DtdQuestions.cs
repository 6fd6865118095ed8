using System.IO.Hashing;
using Wend.Formats;
using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>
/// The DTDs and entities that reading one file asked for, each with a hash of the answer or with none. Asking again shows that
/// one was edited, has gone or has come, wherever it lies and whether or not it is a source itself.
/// </summary>
internal sealed class DtdQuestions
{
    private readonly List<(string Name, bool IsEntity, UInt128? Answer)> _asked = [];

    /// <summary>The same origin, except that its questions are noted here.</summary>
    public SourceOrigin Noting(SourceOrigin origin)
    {
        DtdLookup Noted(bool isEntity) => name =>
        {
            var bytes = LookupOf(origin, isEntity)(name);
            _asked.Add((name, isEntity, HashOf(bytes)));
            return bytes;
        };
        return origin with { Dtds = Noted(isEntity: false), Entities = Noted(isEntity: true) };
    }

    /// <summary>Asks in the first order, since a catalog's answer is what allows the next question.</summary>
    public bool HaveOtherAnswers(SourceFile file, Answers answers) =>
        _asked.Count > 0 && _asked.Exists(asked => answers.To(file, asked.Name, asked.IsEntity) != asked.Answer);

    private static DtdLookup LookupOf(SourceOrigin origin, bool isEntity) => (isEntity ? origin.Entities : null) ?? origin.Dtds;

    private static UInt128? HashOf(byte[]? bytes) => bytes is null ? null : XxHash128.HashToUInt128(bytes);

    /// <summary>The answers during one look. All files of a folder get the same.</summary>
    internal sealed class Answers
    {
        private readonly Dictionary<(string? Folder, string Name, bool IsEntity), UInt128?> _given = [];

        public UInt128? To(SourceFile file, string name, bool isEntity)
        {
            var question = (Path.GetDirectoryName(file.Path), name, isEntity);
            if (_given.TryGetValue(question, out var answer)) return answer;
            try
            {
                return _given[question] = HashOf(LookupOf(file.Origin, isEntity)(name));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // This differs from any real answer, so the file is inspected, which meets the failure and deals with it.
                return _given[question] = UInt128.Zero;
            }
        }
    }
}
