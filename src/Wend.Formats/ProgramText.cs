using System.Text;
using Wend.Graph;

namespace Wend.Formats;

/// <summary>The text of a source of rules, which is for the engine to parse.</summary>
internal sealed class ProgramText(string text) : SourceContent
{
    public string Text => text;

    public static ProgramText Read(Stream utf8, Limits limits)
    {
        using var reader = new StreamReader(utf8, leaveOpen: true);
        var (text, buffer) = (new StringBuilder(), new char[4096]);
        for (int count; (count = reader.Read(buffer)) > 0;) limits.Check(Limit.QueryLength, text.Append(buffer, 0, count).Length);
        return new ProgramText(text.ToString());
    }
}
