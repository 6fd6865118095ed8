using System.CommandLine;
using Wend.Cli.Building;
using Wend.Cli.Watching;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class BuildCommand : ExampleCommand
{
    private static readonly TimeSpan LookAtProgramEvery = TimeSpan.FromMilliseconds(200);

    private readonly Terminal _terminal;
    private readonly Argument<string> _program;
    private readonly Argument<string[]> _paths;
    private readonly Option<string?> _out;
    private readonly Option<bool> _watch;
    private readonly ParameterOption _parameters;
    private readonly DataOptions _data;
    private readonly LimitOptions _limits;

    public BuildCommand(Terminal terminal)
        : base(
            "build",
            "Write the pages that differ, for rules whose goal is ?- page(File, Template, Object).",
            "wend build site.rules bib.xml --out public",
            "wend build site.rules data --out public --watch     and again as the data, the rules or a template change")
    {
        _terminal = terminal;
        _program = this.AddArgument<string>("program", "The file of rules", ArgumentArity.ExactlyOne);
        _paths = this.AddArgument<string[]>("files", "Files and folders to read", ArgumentArity.ZeroOrMore);
        _out = this.AddOption<string?>("--out", "DIR", "The folder for the pages");
        _watch = this.AddOption<bool>("--watch", null, "Keep the pages current, until stopped");
        (_parameters, _data, _limits) = (new ParameterOption(this), new DataOptions(this, terminal), new LimitOptions(this));
        _data.Database.OfferAttaching(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var folder = parsed.GetValue(_out) is { Length: > 0 } given ? given : throw ProblemException.BadInput("give --out DIR");
        var (path, paths, limits) = (parsed.GetRequiredValue(_program), parsed.GetValue(_paths) ?? [], _limits.Read(parsed));
        var parameters = _parameters.Read(parsed, _terminal);
        var program = new SiteProgram(path, parameters, limits);
        var site = new Site(folder, (page, complaint) => program.Refusal(page, complaint));
        Templates NewTemplates() => new(Path.GetDirectoryName(path)!, limits, cancellation);

        // Pages that were read as data would change with each build.
        _data.Files.LeftOut = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (!parsed.GetValue(_watch))
        {
            await using var data = await _data.OpenAsync(paths, parsed, limits, () => { }, cancellation);
            var result = data.Query(program.Query);
            site.Take([], await result.ToListAsync(cancellation));
            foreach (var warning in result.Summary.Warnings) _terminal.Warn(warning);
            _terminal.Print(site.Update(NewTemplates()));
            return;
        }

        if (_data.At.Read(parsed) is not null) throw ProblemException.BadInput("give --watch or --at, not both");
        while (true)
        {
            await WatchAsync(program, site, NewTemplates(), parsed, cancellation);
            try
            {
                program = new SiteProgram(path, parameters, limits);
            }
            catch (ProblemException problem)
            {
                _terminal.Warn($"{problem.Message}\nthe rules stay as they were");
            }
        }
    }

    /// <summary>Returns when the program's file or a template has changed.</summary>
    private async Task WatchAsync(
        SiteProgram program, Site site, Templates templates, ParseResult parsed, CancellationToken cancellation)
    {
        var (paths, limits) = (parsed.GetValue(_paths) ?? [], _limits.Read(parsed));
        var live = new LiveAnswer(program.Query, news => Report(news, site, templates));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await using var database = paths is [] ? await _data.Database.OpenAsync(parsed, cancellation, limits: limits) : null;
        var following = database is not null
            ? live.OfDatabaseAsync(database, stop.Token)
            : live.OfFilesAsync(
                paths, _data.Files.Read(parsed, limits, _terminal), _data.Database.Settings(parsed, limits), stop.Token);

        Dictionary<string, DateTime> stamps = [];
        bool HasChanged(string file) =>
            File.GetLastWriteTimeUtc(file) is var now && !stamps.TryAdd(file, now) && stamps[file] != now;
        while (!templates.Paths.Append(parsed.GetRequiredValue(_program)).Any(HasChanged))
        {
            await Task.WhenAny(following, Task.Delay(LookAtProgramEvery, CancellationToken.None));
            if (following.IsCompleted) await following;
        }
        await stop.CancelAsync();
        await following.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Report(ViewEvent news, Site site, Templates templates)
    {
        if (news.Kind == ViewEventKind.Progress) return;
        if (news.Kind == ViewEventKind.Snapshot) site.Clear();
        site.Take(news.Removed, news.Added);
        try
        {
            _terminal.Print(site.Update(templates));
        }
        catch (ProblemException problem)
        {
            _terminal.Warn($"{problem.Message}\nthe pages stay as they were");
        }
    }
}
