using Wend.Formats.Text;
using Wend.Graph.Budgets;

namespace Wend.Formats.Csv;

internal enum Quoting
{
    /// <summary>A quote is mere text.</summary>
    None,

    /// <summary>RFC 4180.</summary>
    Doubled,

    /// <summary>As MySQL and Spark write. Its quotes have been doubled, but it still has <c>\\</c> for a backslash.</summary>
    Backslash,
}

/// <summary>
/// A table's text in two parts. The lines before the first quote read the same under any quoting, so they are passed on as they
/// come. The rest is held until its end has been seen, since the very last quote may be the one that does not fit.
/// </summary>
internal sealed class TableText(Stream text, TableLayout layout) : IDisposable
{
    private readonly LineBlocks _lines = new(text);
    private readonly Queue<byte[]> _held = [];

    public IEnumerable<ReadOnlyMemory<byte>> BeforeQuotes()
    {
        while (_held.Count == 0 && _lines.MoveNext())
        {
            var block = _lines.Block;
            var quote = layout.HasQuoting ? block.Span.IndexOf((byte)'"') : -1;
            var end = quote < 0 ? block.Length : block.Span[..quote].LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            if (quote >= 0) _held.Enqueue(block[end..].ToArray());
            yield return block[..end];
        }
    }

    /// <summary>Once the first part has been read. Null if there is no more.</summary>
    public (IEnumerable<ReadOnlyMemory<byte>> Blocks, Quoting Quoting)? Rest()
    {
        if (_held.Count == 0) return null;
        while (_lines.MoveNext())
        {
            Budget.Reserve(_lines.Block.Length);

            // Pinned, or the collector would copy it from each generation to the next.
            var block = GC.AllocateUninitializedArray<byte>(_lines.Block.Length, pinned: true);
            _lines.Block.CopyTo(block);
            _held.Enqueue(block);
        }
        var quoting = JudgeQuoting();
        if (quoting == Quoting.Backslash) Survey(withBackslashes: true, doublesQuotes: true);
        return (Release(), quoting);
    }

    public void Dispose() => _lines.Dispose();

    // Where nothing fits CSV, it is read by the RFC, which refuses it at the right place.
    private Quoting JudgeQuoting() => Survey(withBackslashes: false) switch
    {
        { HasQuotedCell: false } => Quoting.None,
        { HasBrokenCell: true } or { HasQuoteInPlainCell: true } or { HasRowsInCell: true } when layout.Separator == '\t' =>
            Quoting.None,
        { HasBrokenCell: true } when !Survey(withBackslashes: true).HasBrokenCell => Quoting.Backslash,
        _ => Quoting.Doubled,
    };

    private QuoteSurvey Survey(bool withBackslashes, bool doublesQuotes = false)
    {
        var survey = new QuoteSurvey(layout, withBackslashes);
        foreach (var block in _held)
        {
            Budget.Checkpoint();
            survey.Pass(block, doublesQuotes);
        }
        return survey.Finish();
    }

    // Each block is let go as it is read, so the text and the document that is made of it are never both whole.
    private IEnumerable<ReadOnlyMemory<byte>> Release()
    {
        while (_held.TryDequeue(out var block)) yield return block;
    }
}
