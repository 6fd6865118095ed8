using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Schemas.Checks;

/// <summary>Finds how a link is written. Only where it leads is stored, but its holder still has the text.</summary>
internal static partial class WrittenLinks
{
    /// <summary>Searching a larger list for each of its links would be quadratic.</summary>
    private const int LongestList = 20_000;

    public static string Of(Link link, Document document, SourceEntry entry)
    {
        var target = document.LinkTargets[link.Target];
        var resolved = link.Fragment is null ? target : $"{target}#{link.Fragment}";
        if (!document.TryGetText(link.Holder, new ArrayBufferWriter<byte>(), out var bytes)) return resolved;
        if (bytes.IsEmpty || bytes.Length > LongestList) return resolved;

        var text = Encoding.UTF8.GetString(bytes);
        var holdsSeveral = document.FirstLinkFrom(link.Holder + 1) - document.FirstLinkFrom(link.Holder) > 1;
        var isList = holdsSeveral || document.LabelOf(link.Holder).Local is "style" or "@style" or "@srcset" or "@imagesrcset"
            or "@content" or "@schemaLocation";
        var written = isList ? Pick(text, target, link.Fragment) ?? text : text;

        // Markdown's HTML escapes the letters that its author wrote plainly.
        return entry.Format == "markdown" ? EscapedLetters().Replace(written, run => Uri.UnescapeDataString(run.Value)) : written;
    }

    // The item of a list that has the most of the target's last steps, and its fragment.
    private static string? Pick(string list, string target, string? fragment)
    {
        int Likeness(string item)
        {
            if (item == fragment) return int.MaxValue;
            var parts = Array.ConvertAll(item.Split('#', 2), Uri.UnescapeDataString);
            if (parts.ElementAtOrDefault(1) != fragment) return 0;
            var steps = parts[0].Split('?')[0].Split('/').Reverse().Zip(target.Split('?')[0].Split('/').Reverse());
            return steps.TakeWhile(step => step.First == step.Second).Count();
        }

        var best = Items().Matches(list).Select(item => item.Groups["item"].Value).MaxBy(Likeness);
        return best is not null && Likeness(best) > 0 ? best : null;
    }

    [GeneratedRegex("""(?i:url=)?("(?<item>[^"\n]*)"|'(?<item>[^'\n]*)'|(?<item>[^\s"'(),;]+))""")]
    private static partial Regex Items();

    [GeneratedRegex("(%[89A-F][0-9A-F])+")]
    private static partial Regex EscapedLetters();
}
