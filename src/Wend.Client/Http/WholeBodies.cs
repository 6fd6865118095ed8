using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Wend.Client.Http;

/// <summary>
/// Copies the bodies that have no last line of their own. A proxy may end a body by closing the connection, and HTTP then
/// cannot tell one that was cut off from a whole one, so each is checked by what it says of itself.
/// </summary>
internal static class WholeBodies
{
    private const int BufferLength = 64 * 1024;

    private static ReadOnlySpan<byte> BackupStart => "wend backup "u8;

    public static async Task CopySourceAsync(
        ServerConnection server, HttpResponseMessage response, SourceInfo source, Stream destination,
        CancellationToken cancellation)
    {
        using var body = await response.Content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
        using var copied = new CopiedBody(server, body, destination);
        await copied.CopyToAsync(Stream.Null, BufferLength, cancellation).ConfigureAwait(false);
        if (StatedLength(response, source) is { } length && copied.Count != length) throw ServerConnection.CutShort();
    }

    public static async Task CopyBackupAsync(
        ServerConnection server, HttpResponseMessage response, Stream destination, CancellationToken cancellation)
    {
        using var body = await response.Content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
        using var copied = new CopiedBody(server, body, destination);
        try
        {
            var unpackedLength = await UnpackedLengthAsync(copied, cancellation).ConfigureAwait(false);
            await copied.CopyToAsync(Stream.Null, BufferLength, cancellation).ConfigureAwait(false);

            // Gzip ends in a checksum and this length. GZipStream checks both if they come, but by default does not miss them.
            if (unpackedLength is null || BinaryPrimitives.ReadUInt32LittleEndian(copied.Tail[^4..]) != (uint)unpackedLength)
            {
                throw new WendException(WendError.Unavailable, "the server's backup was cut short or damaged");
            }
        }
        catch (WendException) when (StatedFailure(response, copied.Tail) is { } failure)
        {
            throw failure;
        }
    }

    private static WendException? StatedFailure(HttpResponseMessage response, ReadOnlySpan<byte> tail)
    {
        if (!response.Headers.TryGetValues(Wire.FailureMark, out var marks)) return null;
        var mark = Encoding.ASCII.GetBytes(marks.First());
        var start = tail.LastIndexOf(mark);
        if (start < 0 || tail[^1] != '\n') return null;
        return ServerConnection.FailureOf(
            ServerConnection.Parse<ProblemBody>(tail[(start + mark.Length)..].ToArray()), response.StatusCode);
    }

    // Release 0.1.0 sends no such header. What it says of a document's size serves, but a graph is written anew.
    private static long? StatedLength(HttpResponseMessage response, SourceInfo source)
    {
        if (response.Headers.TryGetValues(Wire.Length, out var values)
            && long.TryParse(values.First(), CultureInfo.InvariantCulture, out var length))
        {
            return length;
        }
        return source.Format is "nt" or "ttl" or "edges" ? null : source.Bytes;
    }

    /// <summary>Null if it is no backup, or is damaged.</summary>
    private static async Task<long?> UnpackedLengthAsync(Stream packed, CancellationToken cancellation)
    {
        using var gzip = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
        var buffer = new byte[BufferLength];
        try
        {
            var count = await gzip.ReadAtLeastAsync(buffer, BackupStart.Length, throwOnEndOfStream: false, cancellation)
                .ConfigureAwait(false);
            if (!buffer.AsSpan(0, count).StartsWith(BackupStart)) return null;

            long length = 0;
            while (count > 0)
            {
                length += count;
                count = await gzip.ReadAsync(buffer, cancellation).ConfigureAwait(false);
            }
            return length;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }
}
