using System.Net;
using System.Net.Http.Json;

namespace Wend.Client.Http;

/// <summary>A batch as a multipart body: its description, then each source's bytes, opened only when its turn comes.</summary>
internal static class BatchContent
{
    public static MultipartContent Of(WriteBatch batch, WriteConditions? conditions)
    {
        var description = new BatchBody
        {
            Put = [.. batch.Put.Select(put =>
                new PutBody(put.Name, null, put.Format, put.GivenRoot, put.Tag, put.MayBeBare, put.IsText))],
            Delete = [.. batch.Delete],
            DeleteMustExist = batch.DeleteMustExist,
            IfUnchangedSince = conditions?.IfUnchangedSince,
            IfAbsent = conditions is { IfAbsent: true } ? true : null,
            Encoding = batch.Read.Encoding,
            Links = [.. batch.Read.Links],
            Idrefs = [.. batch.Read.Idrefs],
            Ids = [.. batch.Read.Ids],
            Unread = batch.Read.Unread.Count > 0 ? [.. batch.Read.Unread] : null,
            StrictLinks = batch.Read.StrictLinks ? true : null,
            LinksAt = batch.Read.LinksAt.Count > 0 ? [.. batch.Read.LinksAt] : null,
            Indexes = batch.Read.Indexes.Count > 0 ? [.. batch.Read.Indexes] : null,
            Dtds = batch.Read.Dtds.ToDictionary(),
            Redirects = batch.Read.Redirects.Count > 0 ? batch.Read.Redirects.ToDictionary() : null,
            SkipInvalid = batch.Read.SkipInvalid,
            Time = batch.Time is { } time ? VersionOrTime.TextOf(time) : null,
        };
        var parts = new MultipartContent("mixed") { JsonContent.Create(description, options: Wire.Json) };
        foreach (var put in batch.Put) parts.Add(new OpenedLate(put.Open, isOwned: true));
        return parts;
    }

    /// <summary>A body that leaves the caller's stream open.</summary>
    public static HttpContent Of(Stream stream) => new OpenedLate(() => stream, isOwned: false);

    private sealed class OpenedLate(Func<Stream> open, bool isOwned) : HttpContent
    {
        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override async Task SerializeToStreamAsync(
            Stream stream, TransportContext? context, CancellationToken cancellationToken)
        {
            var source = open();
            using var owned = isOwned ? source : null;
            await source.CopyToAsync(stream, cancellationToken).ConfigureAwait(false);
        }

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }
}
