using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Text;
using System.Text.Json;
using Wend.Cli.Commands;
using Wend.Cli.Output;
using Wend.Cluster.Reading;
using Wend.Engine.Runtime;
using Wend.Engine.XPath;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Local;

namespace Wend.Cli.Building;

/// <summary>Turns objects into the texts of pages. Each stylesheet is read and compiled once.</summary>
/// <param name="folder">That of the program.</param>
/// <param name="limits">For the stylesheets, and for the objects as XML.</param>
/// <param name="cancellation">Stops a stylesheet.</param>
internal sealed class Templates(string folder, Limits limits, CancellationToken cancellation)
{
    private const string Top = "page";

    private readonly Dictionary<string, Stylesheet> _stylesheets = [];

    /// <summary>The files that it has read, or has tried to. Any thread may look.</summary>
    public ImmutableHashSet<string> Paths { get; private set; } = [];

    /// <summary>Null if it is fit to be a template's name. The data may have given it, so it cannot lead just anywhere.</summary>
    public string? ComplaintAbout(string template)
    {
        if (template is "json" or "xml" or "ssd") return null;
        if (!PageNames.IsInside(template) || Path.GetExtension(template).ToLowerInvariant() is not (".xsl" or ".xslt"))
        {
            return $"the template '{template}' is not json, xml, ssd or an .xsl file beside the program";
        }
        Paths = Paths.Add(Path.Join(folder, template));
        return _stylesheets.ContainsKey(template) || File.Exists(Path.Join(folder, template))
            ? null
            : $"there is no template {Path.Join(folder, template)}";
    }

    public string Apply(string template, JsonElement page) => template switch
    {
        "json" => page.GetRawText() + "\n",
        "xml" => XmlRowWriter.TextOf(Top, page) + "\n",
        "ssd" => SsdText.Of(page) + "\n",
        _ => Transform(template, page),
    };

    private string Transform(string template, JsonElement page)
    {
        var path = Path.Join(folder, template);
        try
        {
            if (!_stylesheets.TryGetValue(template, out var stylesheet)) _stylesheets[template] = stylesheet = Compile(path);
            using var xml = new MemoryStream(Encoding.UTF8.GetBytes(XmlRowWriter.TextOf(Top, page)));
            var options = new ReadOptions { Format = Format.Xml, Limits = limits };
            var document = (Document)SourceReader.Read(xml, new SourceOrigin("page.xml"), options, warn: _ => { }).Content!;
            return (string)stylesheet.Evaluate(new StoredDocument(0, document, [], []), context: 0);
        }
        catch (ProblemException problem) when (problem.Message.StartsWith(StylesheetParts.MainName, StringComparison.Ordinal))
        {
            throw new ProblemException(problem.Kind, path + problem.Message[StylesheetParts.MainName.Length..]);
        }
    }

    private Stylesheet Compile(string path)
    {
        var spec = QueryRunner.SpecOf(TransformCommand.QueryOf(path, ReadOnlyDictionary<string, object>.Empty, limits), limits);
        return new Stylesheet(new CompiledStylesheet(spec), spec, new QueryBudget(limits, cancellation));
    }
}
