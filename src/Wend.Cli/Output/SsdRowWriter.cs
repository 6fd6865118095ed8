using System.Text;
using Wend.Client;
using Wend.Local;

namespace Wend.Cli.Output;

/// <summary>Each row on a line, in the notation of <c>.ssd</c> files.</summary>
internal sealed class SsdRowWriter(Stream output) : IRowWriter
{
    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows) =>
        output.Write(Encoding.UTF8.GetBytes(string.Concat(rows.Select(row => SsdText.Of(new Row(row).Json) + "\n"))));

    public void Finish() { }
}
