using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;
using Wend.Formats.Text;

namespace Wend.Cli;

/// <summary>All that a command knows of the process that it runs in.</summary>
/// <param name="Output">Standard output.</param>
/// <param name="Errors">Standard error.</param>
/// <param name="Variable">Reads the environment.</param>
internal sealed record Terminal(Stream Output, TextWriter Errors, Func<string, string?> Variable)
{
    public Func<Stream> Input { get; init; } = () => Stream.Null;

    public bool OutputIsScreen { get; init; }

    public bool ErrorsIsScreen { get; init; }

    public static Terminal OfProcess() =>
        new(OpenOutput(), TextWriter.Synchronized(TextOver(Console.OpenStandardError())), Environment.GetEnvironmentVariable)
        {
            Input = Console.OpenStandardInput,
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorsIsScreen = !Console.IsErrorRedirected,
        };

    public static StreamWriter TextOver(Stream stream) =>
        new(stream, new UTF8Encoding(false), leaveOpen: true) { AutoFlush = true, NewLine = "\n" };

    /// <summary>Whether a write failed because the reader has gone, as in <c>wend query ... | head</c>.</summary>
    public static bool IsClosedPipe(IOException error) => error.HResult == 32 || (error.HResult & 0xFFFF) is 109 or 232;

    public static IAnsiConsole Drawing(TextWriter writer, bool isScreen)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isScreen ? AnsiSupport.Detect : AnsiSupport.No,
            Interactive = isScreen ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = isScreen && Console.WindowWidth > 0 ? Console.WindowWidth : 10_000;
        return console;
    }

    public void Print(string line) => Output.Write(Encoding.UTF8.GetBytes(SafeText.Of(line) + "\n"));

    /// <summary>For text that a program will read again, which is changed only on a screen.</summary>
    public void PrintExactly(string text) =>
        Output.Write(Encoding.UTF8.GetBytes((OutputIsScreen ? SafeText.Of(text) : text) + "\n"));

    public void Tell(string line) => Errors.WriteLine(SafeText.Of(line));

    public void Warn(string remark) => Tell($"warning: {remark}");

    // The console's stream hides a closed pipe, so a command would run on with nobody reading.
    private static Stream OpenOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected) return Console.OpenStandardOutput();
        var direct = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return direct.CanSeek ? Console.OpenStandardOutput() : direct;
    }
}
