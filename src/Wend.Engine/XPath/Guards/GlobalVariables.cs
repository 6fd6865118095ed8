using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Wend.Engine.Paths.Product;
using Wend.Graph;
using static Wend.Engine.XPath.StylesheetParts;

namespace Wend.Engine.XPath.Guards;

/// <summary>
/// System.Xml evaluates a global variable when it is first read, and never notices a cycle. A variable with a body calls the
/// guard on the way round, but a <c>select</c> has no place for that.
/// </summary>
internal static partial class GlobalVariables
{
    /// <exception cref="ProblemException">The <c>select</c> of one leads back to it.</exception>
    public static void RefuseCycles(IEnumerable<XElement> roots)
    {
        OrderedDictionary<string, bool> names = [];
        int NumberOf(string name, XElement scope)
        {
            names.TryAdd(ExpandedName(name, scope), true, out var number);
            return number;
        }

        List<(int From, int To)> uses = [];
        foreach (var global in roots.Elements().Where(top => InstructionOf(top) is "variable" or "param"))
        {
            var user = NumberOf(global.Attribute("name")?.Value.Trim() ?? "", global);
            var used = LiteralOrVariable().Matches(global.Attribute("select")?.Value ?? "").Select(token => token.Groups["name"]);
            uses.AddRange(used.Where(name => name.Success).Select(name => (user, NumberOf(name.Value, global))));
        }
        var components = Components.Find(Digraph.Of(names.Count, CollectionsMarshal.AsSpan(uses)));
        foreach (var (user, used) in uses)
        {
            if (components.Of[user] != components.Of[used]) continue;
            throw ProblemException.BadInput($"the variable {names.GetAt(user).Key} is defined by itself").In(MainName);
        }
    }

    [GeneratedRegex("""'[^']*'|"[^"]*"|\$\s*(?<name>[^\s"'()\[\],|/+*=<>!@$]+)""")]
    private static partial Regex LiteralOrVariable();
}
