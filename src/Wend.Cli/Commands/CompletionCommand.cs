using System.CommandLine;

namespace Wend.Cli.Commands;

internal sealed class CompletionCommand : ExampleCommand
{
    // Each asks the command itself, through the parser's own directive, and falls back on file names.
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _wend() {
              local word=${COMP_WORDS[COMP_CWORD]} line=${COMP_LINE:0:COMP_POINT}
              line=${line#* }
              mapfile -t COMPREPLY < <(wend "[suggest:${#line}]" "$line" 2>/dev/null | while read -r choice; do
                [[ $choice == "$word"* && ($word == -* || $choice != [-/]*) ]] && printf '%s\n' "$choice"
              done)
            }
            complete -o default -F _wend wend
            """,
        ["zsh"] = """
            _wend() {
              local line="${words[2,CURRENT]}"
              compadd -- ${(f)"$(wend "[suggest:${#line}]" "$line" 2>/dev/null)"}
              _files
            }
            compdef _wend wend
            """,
        ["fish"] = """
            function __wend_complete
              set -l line (commandline -cp | string replace -r '^\S+\s*' '')
              wend "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null
            end
            complete -c wend -a '(__wend_complete)'
            """,
    };

    public CompletionCommand(Terminal terminal)
        : base("completion", "Print a script that completes commands and options in a shell.", "source <(wend completion bash)")
    {
        var shell = this.AddArgument<string>("shell", "The shell", ArgumentArity.ExactlyOne)
            .AcceptOnlyFromAmong([.. Scripts.Keys]);
        SetAction(parsed => terminal.Print(Scripts[parsed.GetRequiredValue(shell)]));
    }
}
