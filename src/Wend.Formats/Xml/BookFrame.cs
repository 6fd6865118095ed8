using System.Security;
using System.Text;
using System.Xml;

namespace Wend.Formats.Xml;

/// <summary>
/// A book with nothing in it but one of its external entities. Such a part may use the book's entities and prefixes, and need
/// not have one root, so it can only be parsed inside this.
/// </summary>
/// <param name="Book">The source whose DOCTYPE it has.</param>
/// <param name="Text">The document to parse.</param>
internal sealed record BookFrame(string Book, string Text)
{
    /// <summary>The system identifier under which it asks for the part.</summary>
    public const string PartIdentifier = "wend-part:this";

    public static BookFrame? For(SourceOrigin part) =>
        part.Dtds.Ask(DtdNotes.FrameOf(part.Name))?.Split('\0', 2) is [var book, var text] ? new(book, text) : null;

    /// <summary>The frame's DOCTYPE, from a reader that is at the book's.</summary>
    public static string DoctypeAt(XmlReader reader)
    {
        static string Quoted(string? literal) => literal?.Contains('"') == true ? $"'{literal}'" : $"\"{literal}\"";

        var (publicId, systemId) = (reader.GetAttribute("PUBLIC"), reader.GetAttribute("SYSTEM"));
        var external = publicId is not null ? $"PUBLIC {Quoted(publicId)} {Quoted(systemId)}"
            : systemId is not null ? $"SYSTEM {Quoted(systemId)}"
            : "";
        return $"<!DOCTYPE {reader.Name} {external} [<!ENTITY wend.part SYSTEM '{PartIdentifier}'>{reader.Value}]>";
    }

    /// <summary>Takes a reader that is at the book's root element.</summary>
    public static BookFrame Of(string book, string doctype, XmlReader reader)
    {
        var (root, prefixes) = (reader.Name, ((IXmlNamespaceResolver)reader).GetNamespacesInScope(XmlNamespaceScope.Local));
        var declarations = prefixes.Select(
            prefix => $" xmlns{(prefix.Key == "" ? "" : ":")}{prefix.Key}=\"{SecurityElement.Escape(prefix.Value)}\"");
        return new(book, $"{doctype}<{root}{string.Concat(declarations)}>&wend.part;</{root}>");
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"{Book}\0{Text}");
}

/// <summary>What a document's DOCTYPE says of other files.</summary>
/// <param name="Entities">The names of its external entities that were found.</param>
/// <param name="Frame">For reading them. Null if there are none.</param>
internal sealed record Prolog(string[] Entities, BookFrame? Frame);
