using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>Any file's text as valid UTF-8 with no byte-order mark, so that no parser deals with encodings.</summary>
internal sealed class Utf8Stream : ReadOnlyStream
{
    private const int BlockLength = 32 * 1024;

    /// <summary>A parser that takes a string needs many times its length, and cannot be stopped.</summary>
    private const int LongestWhole = 64 << 20;

    // U+FFFF is no character, so it can stand for bytes that the decoder could not read.
    private const string Undecodable = "\uFFFF";

    private readonly PeekedStream _bytes;
    private readonly Decoding _decoding;
    private readonly Action<string> _warn;
    private byte[]? _block = ArrayPool<byte>.Shared.Rent(BlockLength);
    private Range _splitCharacter;
    private ReadOnlyMemory<byte> _ready;
    private Decoder? _decoder;
    private TextPosition _position = TextPosition.Start;
    private bool _mayBeLegacy;
    private bool _hasWarned;
    private bool _isAtEnd;

    public Utf8Stream(PeekedStream bytes, Decoding decoding, Action<string> warn)
    {
        (_bytes, _decoding, _warn, _mayBeLegacy) = (bytes, decoding, warn, decoding.MayBeLegacy);
        bytes.ReadExactly(_block.AsSpan(0, decoding.MarkLength));
        if (decoding.Encoding is not UTF8Encoding) DecodeAs(decoding.Encoding);
    }

    /// <summary>Is told of the bytes taken from the file, and audited at each read.</summary>
    public Expansion? Account { get; init; }

    public long? KnownFileLength => _bytes.KnownLength;

    /// <summary>Just past the text that has been decoded, which at the end of the file is where it ends.</summary>
    public TextPosition EndPosition => _position;

    public StreamReader AsReader() => ReaderOf(this);

    /// <summary>For such a stream that has passed through a filter.</summary>
    public static StreamReader ReaderOf(Stream text) =>
        new(text, new UTF8Encoding(false), detectEncodingFromByteOrderMarks: false, 4096, leaveOpen: true);

    /// <summary>All the text, with a line feed for each line break.</summary>
    public string ReadLines()
    {
        using var reader = AsReader();
        var (text, buffer) = (new StringBuilder(), new char[4096]);
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            text.Append(buffer, 0, count);
            if (text.Length > LongestWhole) throw new ProblemException(ProblemKind.OverLimit, "such a file can be at most 64 MB");
        }
        return text.ToString().Replace("\r\n", "\n").Replace('\r', '\n');
    }

    public override int Read(Span<byte> buffer)
    {
        Account?.Audit();
        while (_ready.IsEmpty && !_isAtEnd) ReadBlock();
        var count = Math.Min(buffer.Length, _ready.Length);
        _ready.Span[..count].CopyTo(buffer);
        _ready = _ready[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (_block is not null) ArrayPool<byte>.Shared.Return(_block);
        _block = null;
        base.Dispose(disposing);
    }

    private void DecodeAs(Encoding encoding)
    {
        _decoder = encoding.GetDecoder();
        _decoder.Fallback = new DecoderReplacementFallback(Undecodable);
    }

    private void ReadBlock()
    {
        var split = _block.AsSpan(_splitCharacter);
        split.CopyTo(_block);
        var count =
            _bytes.ReadAtLeast(_block.AsSpan(split.Length..BlockLength), BlockLength - split.Length, throwOnEndOfStream: false);
        Account?.CountInput(count);
        var block = _block.AsMemory(0, split.Length + count);
        _isAtEnd = block.Length < BlockLength;
        _splitCharacter = default;

        _ready = _decoder is null && TryPassThrough(block, out var whole) ? whole : Transcode(block.Span);
        _position = _position.After(_ready.Span);
    }

    /// <summary>Takes a block that is UTF-8 already. Otherwise picks a decoder for it and the rest.</summary>
    private bool TryPassThrough(Memory<byte> block, out Memory<byte> whole)
    {
        whole = block;
        if (!_isAtEnd && Rune.DecodeLastFromUtf8(block.Span, out _, out var unfinished) == OperationStatus.NeedMoreData)
        {
            whole = block[..^unfinished];
        }
        if (Utf8.IsValid(whole.Span))
        {
            _mayBeLegacy = _mayBeLegacy && Ascii.IsValid(whole.Span);
            _splitCharacter = whole.Length..block.Length;
            return true;
        }

        var beyondAscii = block.Span.IndexOfAnyExceptInRange((byte)0, (byte)0x7F);
        var isLegacy = _mayBeLegacy && EncodingDetection.LooksWestern(block.Span[beyondAscii..]);
        if (isLegacy)
        {
            _warn($"line {_position.After(block.Span[..beyondAscii]).Line} is not UTF-8, so the file was read as Windows-1252; "
                + "--encoding names another code page");
        }
        DecodeAs(isLegacy ? EncodingDetection.Windows1252 : Encoding.UTF8);
        return false;
    }

    private byte[] Transcode(ReadOnlySpan<byte> block)
    {
        var characters = new char[_decoder!.GetCharCount(block, _isAtEnd)];
        _decoder.GetChars(block, characters, _isAtEnd);
        if (characters.AsSpan().IndexOf(Undecodable) is >= 0 and var bad)
        {
            var at = _position.After(Encoding.UTF8.GetBytes(characters, 0, bad));
            var complaint = $"bytes that are not {_decoding.Encoding.WebName}; --encoding names the right code page";
            if (!_decoding.ReplacesBadBytes) throw ProblemException.BadInput(complaint, at);
            if (!_hasWarned) _warn($"line {at.Line} has {complaint}");
            _hasWarned = true;
            characters.AsSpan().Replace(Undecodable[0], '\uFFFD');
        }
        return Encoding.UTF8.GetBytes(characters);
    }
}
