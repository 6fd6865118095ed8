using System.Xml.XPath;
using System.Xml.Xsl;
using Wend.Engine.Values;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Guards;

/// <summary>A function of the <see cref="Guard"/> as plain XPath calls it. XSLT finds them by reflection.</summary>
internal sealed class GuardFunction(XPathResultType[] types, XPathResultType result, Func<object[], object> call)
    : IXsltContextFunction
{
    public int Minargs => types.Length;

    public int Maxargs => types.Length;

    public XPathResultType ReturnType => result;

    public XPathResultType[] ArgTypes => types;

    /// <summary>Null if there is none of that name.</summary>
    public static GuardFunction? Find(Guard guard, string name, XPathResultType[] types)
    {
        GuardFunction Test(Func<object[], bool> call) => new(types, XPathResultType.Boolean, given => call(given));
        GuardFunction Text(Func<object[], string> call) => new(types, XPathResultType.String, call);
        string First(object[] given) => guard.OneOf((string)given[0], 1);
        return name switch
        {
            nameof(Guard.Pass) => Test(_ => guard.Pass()),
            nameof(Guard.Contains) => Test(given => guard.Contains((string)given[0], (string)given[1])),
            nameof(Guard.OneOf) => Text(given => guard.OneOf((string)given[0], (double)given[1])),
            nameof(Guard.Before) => Text(given => guard.Before((string)given[0], (string)given[1])),
            nameof(Guard.After) => Text(given => guard.After((string)given[0], (string)given[1])),
            nameof(Guard.Translate) => Text(given => guard.Translate((string)given[0], (string)given[1], (string)given[2])),
            StandardCalls.Spell => Text(given => StandardStrings.Spell((double)given[0])),
            StandardCalls.Length => new(types, XPathResultType.Number, given => (double)ScalarFunctions.LengthOf(First(given))),
            StandardCalls.Substring => Text(given =>
                StandardStrings.Substring(First(given), (double)given[1], (double?)given.ElementAtOrDefault(2))),
            _ => null,
        };
    }

    public object Invoke(XsltContext xsltContext, object[] args, XPathNavigator docContext) => call(args);
}
