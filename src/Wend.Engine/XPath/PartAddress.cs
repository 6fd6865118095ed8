using System.Text;

namespace Wend.Engine.XPath;

/// <summary>
/// The URI by which System.Xml knows a part of a schema or a stylesheet. It keeps any name exactly, and leads to no file.
/// </summary>
internal static class PartAddress
{
    public const string Scheme = "wend-part:";

    public static Uri Of(string name) => new(Scheme + Convert.ToHexString(Encoding.UTF8.GetBytes(name)));

    public static string NameOf(Uri address) => Encoding.UTF8.GetString(Convert.FromHexString(address.AbsolutePath));
}
