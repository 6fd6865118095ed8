using System.Text;
using Wend.Formats.Text;

namespace Wend.Cli.Output;

/// <summary>Shows stored bytes on a terminal as UTF-8 text, with its control characters spelt out.</summary>
internal sealed class SafeScreen(Stream screen) : WriteOnlyStream
{
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        var characters = new char[Encoding.UTF8.GetMaxCharCount(buffer.Length)];
        var text = new string(characters, 0, _decoder.GetChars(buffer, characters, flush: false));
        screen.Write(Encoding.UTF8.GetBytes(SafeText.Of(text.Replace("\r", ""))));
    }
}
