using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>Small texts that are no source, such as a query or a DTD, decoded as sources are.</summary>
internal static class TextFile
{
    private const int HeadLength = 1024;

    public static string Read(string path, Format format = Format.Bare, string? encoding = null)
    {
        try
        {
            using var file = File.OpenRead(path);
            return Decode(file, format, encoding);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw ProblemException.BadInput($"{path}: {(File.Exists(path) ? error.Message : "no such file")}");
        }
        catch (ProblemException problem)
        {
            throw problem.In(path);
        }
    }

    public static string Decode(Stream bytes, Format format, string? encoding)
    {
        using var peeked = new PeekedStream(bytes, HeadLength);
        using var text = new Utf8Stream(peeked, EncodingDetection.Choose(peeked.Head, format, encoding), warn: _ => { });
        using var reader = text.AsReader();
        return reader.ReadToEnd();
    }
}
