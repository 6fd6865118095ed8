using System.Globalization;
using System.Xml.Linq;
using System.Xml.XPath;
using Wend.Languages;

namespace Wend.Engine.XPath;

/// <summary>Parameters as System.Xml takes them, for XPath and XSLT.</summary>
internal static class XPathParameters
{
    /// <summary>XPath 1.0 has no lists, so one becomes a set of <c>item</c> elements, which compares as a list should.</summary>
    public static object ValueOf(string name, string json) => Constant.ItemsOfParameter(name, json) is { } items
        ? new XDocument(new XElement("list", items.Select(item => new XElement("item", item.Text))))
            .CreateNavigator().Select("*/*")
        : ValueOf(Constant.OfParameter(name, json));

    private static object ValueOf(Constant constant) => constant.Kind switch
    {
        ConstantKind.Number => double.Parse(constant.Text, CultureInfo.InvariantCulture),
        ConstantKind.Boolean => bool.Parse(constant.Text),
        _ => constant.Text,
    };
}
