using System.CommandLine;
using Wend.Client;
using Wend.Cluster.Reading;
using Wend.Formats.Text;
using Wend.Schemas;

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
        var from = this.AddOption<string[]>("--from", "NAME", "Transform only this document (repeatable)");
        var (parameters, data, limitOptions) =
            (new ParameterOption(this), new DataOptions(this, terminal), new LimitOptions(this));
        SetAction(async (parsed, cancellation) =>
        {
            var limits = limitOptions.Read(parsed);
            var query = new Query(TextFile.Read(parsed.GetRequiredValue(stylesheet)))
            {
                Language = QueryLanguage.Xslt,
                From = parsed.GetValue(from) ?? [],
                Parameters = parameters.Read(parsed),
            };
            await using var database = await data.OpenAsync(
                parsed.GetValue(paths) ?? [], parsed, limits, () => Programs.Compile(QueryRunner.SpecOf(query, limits)),
                cancellation);

            var result = database.Query(query);
            await foreach (var output in result.Select(row => row.Value!).Where(output => output != "")
                .WithCancellation(cancellation))
            {
                terminal.PrintExactly(output.EndsWith('\n') ? output[..^1] : output);
            }
            foreach (var warning in result.Summary.Warnings) terminal.Warn(warning);
        });
    }
}
