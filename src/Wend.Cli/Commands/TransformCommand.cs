using System.CommandLine;
using Wend.Client;
using Wend.Cluster.Reading;
using Wend.Engine.XPath;
using Wend.Formats;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Local;

namespace Wend.Cli.Commands;

internal sealed class TransformCommand : ExampleCommand
{
    public TransformCommand(Terminal terminal)
        : base(
            "transform",
            "Run an XSLT 1.0 stylesheet on each document of some files or, with none, of the database.",
            "wend transform titles.xsl bib.xml",
            "wend transform page.xsl --from site/index.html --param depth=2")
    {
        var stylesheet = this.AddArgument<string>("stylesheet", "The stylesheet's file", ArgumentArity.ExactlyOne);
        var paths = this.AddArgument<string[]>("files", "Files and folders to read", ArgumentArity.ZeroOrMore);
        var from = new StartOptions(this, "Transform only this document");
        var (parameters, data, limitOptions) =
            (new ParameterOption(this), new DataOptions(this, terminal), new LimitOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            var (files, limits) = (parsed.GetValue(paths) ?? [], limitOptions.Read(parsed));
            var names = data.NamesFor(files, parsed);
            var query = StartOptions.Started(
                QueryOf(parsed.GetRequiredValue(stylesheet), parameters.Read(parsed, terminal), limits),
                from.Read(parsed, files, terminal)?.Select(start => names.NameOf(start, isFile: true)).ToArray());
            await using var database = await data.OpenAsync(
                files, parsed, limits, () => Programs.Compile(QueryRunner.SpecOf(query, limits)), cancellation);

            var result = database.Query(query);
            await foreach (var output in result.Select(row => row.Value!).Where(output => output != "")
                .WithCancellation(cancellation))
            {
                terminal.PrintExactly(output.EndsWith('\n') ? output[..^1] : output);
            }
            foreach (var warning in result.Summary.Warnings) terminal.Warn(warning);
        });
    }

    /// <summary>A database opens no file, so each part of the stylesheet travels as a parameter.</summary>
    public static Query QueryOf(string stylesheet, IReadOnlyDictionary<string, object> parameters, Limits limits)
    {
        Dictionary<string, object> withParts = new(parameters);

        // A stylesheet may come from anywhere, so it can include only files like itself.
        string? Find(string name)
        {
            var path = Path.Combine(Path.GetDirectoryName(stylesheet)!, name);
            if (Path.GetExtension(name).ToLowerInvariant() is not (".xsl" or ".xslt") || !File.Exists(path)) return null;
            return (string)(withParts[name] = TextFile.Read(path, Format.Xml));
        }

        var text = TextFile.Read(stylesheet, Format.Xml);
        _ = new StylesheetParts(text, Find, limits);
        return new Query(text) { Language = QueryLanguage.Xslt, Parameters = withParts };
    }
}
