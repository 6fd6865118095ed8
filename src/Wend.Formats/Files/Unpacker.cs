using System.Text;
using Wend.Formats.Crawls;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>
/// Turns archives and standard input into files. Each is read once, from end to end, into a <see cref="Spool"/>, since its files
/// are then read in parallel and more than once.
/// </summary>
internal sealed class Unpacker(FileChoices choices, Action<string> warn) : IDisposable
{
    private readonly Spool _spool = new();
    private readonly Dictionary<string, SourceFile> _files = [];
    private readonly Dictionary<string, byte[]> _dtds = [];
    private Crawl? _crawl;
    private long _roomLeft;

    /// <summary>Once all is added. Crawls are taken together, since one is often split over several files.</summary>
    public IEnumerable<SourceFile> Files => field ??= [.. _files.Values, .. FilesOfCrawl()];

    /// <summary>Returns whether it was an archive that is like a folder.</summary>
    public bool AddInput(Stream input, string name, string root)
    {
        var whole = _spool.Add(input, long.MaxValue);
        if (Archives.KindByContent(whole.Open(), choices.Limits) is { } kind)
        {
            return Add(kind, whole.Open(), name, root, DateTime.MinValue);
        }
        _files[name] = new SourceFile(name, whole.Length, DateTime.MinValue, new SourceOrigin(name))
        {
            Content = whole.Open,
            IsPipe = true,
        };
        return false;
    }

    /// <summary>Returns whether it is like a folder.</summary>
    public bool Add(ArchiveKind kind, Stream archive, string name, string root, DateTime written)
    {
        _roomLeft = choices.Limits[Limit.UnpackedSize] << 20;
        try
        {
            using var bytes = kind == ArchiveKind.Zip ? archive : Unpacking.OpenArchive(archive, choices.Limits);

            // A failed export leaves this, and a sync would take it for the deletion of every file.
            if (bytes is PeekedStream { Head.IsEmpty: true }) throw new EndOfStreamException();
            if (kind == ArchiveKind.Warc)
            {
                (_crawl ??= new Crawl(name, Keep, choices.Wants, warn)).Read(bytes);
            }
            else
            {
                var entries = kind == ArchiveKind.Zip ? Archives.FilesOfZip(bytes) : Archives.FilesOfTar(bytes);
                foreach (var (entry, content) in entries) AddEntry(entry, content, root, written);
            }
            return kind != ArchiveKind.Warc;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or FormatException
            or OverflowException or NotSupportedException or ArgumentException or InvalidOperationException)
        {
            throw ProblemException.BadInput($"{name}: the archive is damaged, cut short or not of this kind");
        }
        catch (ProblemException problem)
        {
            throw problem.In(name);
        }
    }

    /// <summary>The names of the entries that are hidden or unwanted.</summary>
    public List<string> PassedOver { get; } = [];

    public void Dispose() => _spool.Dispose();

    // Nothing is written under an entry's name, and it cannot name a source outside the archive either.
    private void AddEntry(string entry, Stream content, string root, DateTime written)
    {
        var below = SourceName.Normalise("/" + entry)[1..];
        if (below.Split('/').Contains("") || choices.Hides(below) || !choices.Wants(below))
        {
            PassedOver.Add(root + below);
            return;
        }
        var isDtd = Path.GetExtension(below).ToLowerInvariant() is ".dtd" or ".ent" or ".mod";
        var body = Keep(!isDtd && FormatDetection.FromName(below) == Format.Bare ? Stream.Null : content);
        if (_files.ContainsKey(root + below)) warn($"{root + below}: two entries have this name, and only the later is read");
        _files[root + below] = FileOf(root + below, body, root, format: null) with { Written = written };
        if (!isDtd) return;
        using var text = new MemoryStream();
        body.Open().CopyTo(text);
        _dtds[root + below] = text.ToArray();
    }

    private List<SourceFile> FilesOfCrawl()
    {
        if (_crawl is null) return [];
        try
        {
            List<SourceFile> files = [];
            foreach (var answer in _crawl.Finish())
            {
                // A revisit takes no room here, but is parsed and stored as often as it occurs.
                if (answer is { IsRevisit: true, Location: null }) Count(answer.Body!);
                files.Add(answer.Location is { } target
                    ? FileOf(answer.Name, KeepRedirect(target), root: "", Format.Html)
                    : FileOf(answer.Name, answer.Body!, root: "", answer.Format));
            }
            return files;
        }
        catch (ProblemException problem)
        {
            throw problem.In(_crawl.Name);
        }
    }

    private SourceFile FileOf(string name, Spooled body, string root, Format? format) =>
        new(
            name,
            body.Length,
            DateTime.MinValue,
            new SourceOrigin(name)
            {
                Root = root,
                MayBeBare = format is not { } stated || stated == Format.Bare || stated.WasOnceBare(),
                Dtds = _dtds.GetValueOrDefault,
            })
        {
            Content = body.Open,
            Format = format,
        };

    private Spooled Keep(Stream content)
    {
        var kept = _spool.Add(content, _roomLeft);
        Count(kept);
        return kept;
    }

    private Spooled KeepRedirect(string target) =>
        _spool.Add(new MemoryStream(Encoding.UTF8.GetBytes(Redirects.PageLeadingTo(target))), long.MaxValue);

    private void Count(Spooled body)
    {
        _roomLeft -= body.Length;
        if (_roomLeft < 0) throw choices.Limits.Exceeded(Limit.UnpackedSize);
    }
}
