using System.Xml.Linq;

namespace Wend.Client;

/// <summary>Short forms of the commonest calls.</summary>
public static class WendDatabaseExtensions
{
    /// <summary>Adds or replaces one source, and returns the new version.</summary>
    /// <param name="database">The database.</param>
    /// <param name="name">The source's name, whose extension tells its format.</param>
    /// <param name="text">Its content.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public static async Task<long> PutAsync(
        this IWendDatabase database, string name, string text, CancellationToken cancellationToken = default)
    {
        var batch = new WriteBatch { Put = [SourcePut.OfText(name, text)] };
        return (await database.WriteAsync(batch, null, cancellationToken).ConfigureAwait(false)).Version;
    }

    /// <summary>
    /// Reads the elements that an XPath expression finds into objects, such as those of <c>wend schema classes</c>.
    /// </summary>
    /// <typeparam name="T">The class.</typeparam>
    /// <param name="database">The database.</param>
    /// <param name="xpath">Such as <c>//person[vehicle]</c>.</param>
    /// <param name="read">Makes an object of an element, as the generated <c>Read.Person</c> does.</param>
    /// <param name="prefixes">The namespace of each prefix in the expression.</param>
    public static IAsyncEnumerable<T> ReadAsync<T>(
        this IWendDatabase database, string xpath, Func<XElement, T> read, IReadOnlyDictionary<string, string>? prefixes = null)
    {
        XNamespace xsl = "http://www.w3.org/1999/XSL/Transform";
        var copy = new XElement(
            xsl + "copy-of", new XAttribute("select", $"({xpath})/self::*"),
            prefixes?.Select(prefix => new XAttribute(XNamespace.Xmlns + prefix.Key, prefix.Value)));
        var sheet =
            new XElement("found", new XAttribute(XNamespace.Xmlns + "xsl", xsl), new XAttribute(xsl + "version", "1.0"), copy);
        return database.Query(new Query($"{sheet}") { Language = QueryLanguage.Xslt })
            .SelectMany(row => XElement.Parse(row.Value!, LoadOptions.PreserveWhitespace).Elements()).Select(read);
    }

    /// <summary>Deletes one source, which must exist, and returns the new version.</summary>
    /// <param name="database">The database.</param>
    /// <param name="name">The source's name.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public static async Task<long> DeleteAsync(
        this IWendDatabase database, string name, CancellationToken cancellationToken = default)
    {
        var batch = new WriteBatch { Delete = [name], DeleteMustExist = true };
        return (await database.WriteAsync(batch, null, cancellationToken).ConfigureAwait(false)).Version;
    }
}
