using System.Text;
using System.Text.Unicode;

namespace Wend.Formats.Files;

/// <summary>
/// Reads the names that a zip does not mark as UTF-8. Its standard, and Windows, have them in code page 437, but macOS and Linux
/// write UTF-8 without the mark. Accents in the first are hardly ever valid as the second, so the bytes tell which.
/// </summary>
internal sealed class ZipNameEncoding : Encoding
{
    public override int GetCharCount(byte[] bytes, int index, int count) =>
        Of(bytes.AsSpan(index, count)).GetCharCount(bytes, index, count);

    public override int GetChars(byte[] bytes, int byteIndex, int byteCount, char[] chars, int charIndex) =>
        Of(bytes.AsSpan(byteIndex, byteCount)).GetChars(bytes, byteIndex, byteCount, chars, charIndex);

    public override int GetMaxCharCount(int byteCount) => UTF8.GetMaxCharCount(byteCount);

    public override int GetByteCount(char[] chars, int index, int count) => UTF8.GetByteCount(chars, index, count);

    public override int GetBytes(char[] chars, int charIndex, int charCount, byte[] bytes, int byteIndex) =>
        UTF8.GetBytes(chars, charIndex, charCount, bytes, byteIndex);

    public override int GetMaxByteCount(int charCount) => UTF8.GetMaxByteCount(charCount);

    private static Encoding Of(ReadOnlySpan<byte> name) =>
        Utf8.IsValid(name) ? UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(437)!;
}
