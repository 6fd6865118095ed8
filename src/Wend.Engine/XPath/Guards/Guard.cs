using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;
using System.Xml.XPath;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph.Budgets;
using Wend.Languages;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Guards;

/// <summary>
/// System.Xml checks neither the clock, the heap nor the stack. Wend gets a say in two ways: every node is behind a navigator
/// that checks the budget, and the work that touches no node is rewritten to call these extension functions, by
/// <see cref="GuardedExpression"/> and <see cref="GuardedStylesheet"/>. One guard serves one evaluation.
/// </summary>
[SuppressMessage("Performance", "CA1822", Justification = "System.Xml calls them on an instance, by name.")]
internal sealed class Guard(QueryBudget budget)
{
    public const string Prefix = StandardCalls.Prefix;
    public const string Namespace = "urn:wend:guard";

    /// <summary>One template's frame can be larger than the margin that the runtime's own check leaves.</summary>
    private const int MostStackBytes = WorkThreads.StackBytes / 2;

    /// <summary>The texts of a fragment are joined in a buffer, and then copied from that.</summary>
    private const int BytesPerFragmentCharacter = 2 * sizeof(char);

    private readonly nint _stackAtStart = StackPosition();

    // A fragment holds its texts by reference and joins them at its end, so until then the heap does not show their size.
    private readonly Stack<long> _lengthsAroundFragments = [];
    private long _lengthInFragments;

    /// <summary>The node last given to <see cref="Keep"/>.</summary>
    public XPathNavigator? Kept { get; private set; }

    /// <summary>A checkpoint, as a predicate that always holds.</summary>
    public bool Pass()
    {
        budget.CheckCancelled();
        return true;
    }

    /// <summary>A checkpoint before some characters are written. It gives false, like all that stand as instructions.</summary>
    public bool Step(double length)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (_stackAtStart - StackPosition() > MostStackBytes) throw new InsufficientExecutionStackException();
        budget.CheckCancelled();
        if (_lengthsAroundFragments.Count == 0) return false;
        _lengthInFragments += (long)length;
        budget.CheckRoom(_lengthInFragments * BytesPerFragmentCharacter);
        return false;
    }

    public bool OpenFragment(double length)
    {
        _lengthsAroundFragments.Push(_lengthInFragments);
        return Step(length);
    }

    public bool CloseFragment()
    {
        var around = _lengthsAroundFragments.Pop();
        LargeValues.AdmitText(_lengthInFragments - around);
        _lengthInFragments = around;
        return false;
    }

    public string Written(string text)
    {
        Step(text.Length);
        return text;
    }

    /// <summary>One of several texts that are about to be joined. If each fits so many times, they fit together.</summary>
    public string OneOf(string text, double count)
    {
        budget.CheckCancelled();
        LargeValues.AdmitText(text.Length * (long)count);
        return text;
    }

    public bool Contains(string text, string part) => TextSearch.Contains(OneOf(text, 1), part);

    public string Before(string text, string part) => text[..Math.Max(0, TextSearch.IndexOf<char>(OneOf(text, 1), part))];

    public string After(string text, string part) =>
        TextSearch.IndexOf<char>(OneOf(text, 1), part) is >= 0 and var start ? text[(start + part.Length)..] : "";

    /// <summary>By code point and in linear time, where System.Xml searches the map for each character.</summary>
    public string Translate(string text, string from, string to)
    {
        Rune[] replacements = [.. to.EnumerateRunes()];
        Dictionary<Rune, int> positions = [];
        foreach (var (position, character) in from.EnumerateRunes().Index()) positions.TryAdd(character, position);
        var translated = new char[2 * OneOf(text, 4).Length];
        var length = 0;
        foreach (var character in text.EnumerateRunes())
        {
            var isListed = positions.TryGetValue(character, out var position);
            if (isListed && position >= replacements.Length) continue;
            length += (isListed ? replacements[position] : character).EncodeToUtf16(translated.AsSpan(length));
        }
        return new string(translated, 0, length);
    }

    /// <summary>For the trees that System.Xml has built itself.</summary>
    public XPathNavigator[] Checked(XPathNodeIterator nodes) =>
        [.. nodes.Cast<XPathNavigator>().Select(node => CheckedNavigator.Around(node.Clone(), budget))];

    /// <summary>For <c>generate-id</c>, which would otherwise count a node's siblings.</summary>
    public XPathNavigator[] Unchecked(XPathNodeIterator nodes) =>
        [.. nodes.Cast<XPathNavigator>().Select(node => (node as CheckedNavigator)?.Inner ?? node)];

    public bool Keep(XPathNavigator node)
    {
        Kept = node.Clone();
        return false;
    }

    private static nint StackPosition()
    {
        byte local = 0;
        return Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref local);
    }
}
