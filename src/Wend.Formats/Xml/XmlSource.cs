using System.Text.RegularExpressions;
using System.Xml;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Xml;

/// <summary>Reads XML, with the entities and attribute defaults of its DTD.</summary>
internal static partial class XmlSource
{
    private const string DeclarationsNamespace = "http://www.w3.org/2000/xmlns/";

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        using var characters = Utf8Stream.ReaderOf(XmlVersion.AsFirst(text, out var isLater));
        var frame = BookFrame.For(context.Origin);
        var dtds = new DtdResolver(context, frame, frame is null ? null : characters);
        try
        {
            TextReader whole = frame is null ? characters : new StringReader(frame.Text);
            using var reader = Open(whole, text.KnownFileLength, dtds, context.Limits, isLater);
            return ReadNodes(reader, dtds, context with { Xml = new XmlFacts { IsPart = frame is not null } });
        }
        catch (XmlException error)
        {
            throw Explain(error, dtds, context.Limits).At(dtds.LastPosition ?? text.EndPosition);
        }
    }

    /// <summary>For a format that is written in XML. It starts at the root element, and its refusals get a place.</summary>
    public static T ReadWith<T>(Utf8Stream text, ReadContext context, Func<XmlReader, T> read)
    {
        using var characters = Utf8Stream.ReaderOf(XmlVersion.AsFirst(text, out var isLater));
        var dtds = new DtdResolver(context);
        try
        {
            using var reader = Open(characters, text.KnownFileLength, dtds, context.Limits, isLater);
            var place = (IXmlLineInfo)reader;
            try
            {
                reader.MoveToContent();
                dtds.IsClosed = true;
                ((WatchedNames)reader.NameTable).EndProlog();
                return read(reader);
            }
            catch (ProblemException problem)
            {
                throw problem.At(new TextPosition(place.LineNumber, place.LinePosition));
            }
        }
        catch (XmlException error)
        {
            throw Explain(error, dtds, context.Limits).At(text.EndPosition);
        }
    }

    /// <summary>Reads up to the root element, and asks for all of the DTD and for the external entities.</summary>
    /// <returns>Null if there is no DOCTYPE.</returns>
    public static Prolog? ReadProlog(Utf8Stream text, ReadContext context)
    {
        using var characters = Utf8Stream.ReaderOf(XmlVersion.AsFirst(text, out var isLater));
        var dtds = new DtdResolver(context);
        using var reader = Open(characters, text.KnownFileLength, dtds, context.Limits, isLater);
        while (reader.Read() && reader.NodeType != XmlNodeType.DocumentType)
        {
            if (reader.NodeType == XmlNodeType.Element) return null;
        }

        var declared = !dtds.MayDeclareExternalEntities(reader.Value)
            ? []
            : new Dtd(reader.Value, reader.GetAttribute("SYSTEM"), dtds).ExternalEntities;
        string[] entities =
            [.. declared.Select(entity => dtds.FindEntity(entity.Name, entity.Identifier)?.Name).OfType<string>()];
        if (entities is []) return new Prolog([], Frame: null);

        var doctype = BookFrame.DoctypeAt(reader);
        reader.MoveToContent();
        return new Prolog(entities, BookFrame.Of(context.Origin.Name, doctype, reader));
    }

    /// <summary>Reads a DTD on its own.</summary>
    /// <exception cref="ProblemException">It is malformed, or it or a part is not to be had.</exception>
    public static Dtd ReadDtd(string name, DtdLookup lookup, Limits limits)
    {
        using var expansion = Expansion.Open(limits);
        var identifier = Uri.EscapeDataString(name[(name.LastIndexOf('/') + 1)..]);
        var dtds = new DtdResolver(new ReadContext(new SourceOrigin(name) { Dtds = lookup }, ReadOptions.Default, _ => { }));
        try
        {
            using var reader = Open(new StringReader($"<!DOCTYPE any SYSTEM '{identifier}'><any/>"), length: null, dtds, limits);
            reader.MoveToContent();
        }
        catch (XmlException error)
        {
            var problem = Explain(error, dtds, limits);
            throw new ProblemException(problem.Kind, problem.Message.StartsWith("in ", StringComparison.Ordinal)
                ? problem.Message[3..]
                : $"{name}: {problem.Message}");
        }

        ProblemException Refusal(string reason) => ProblemException.BadInput($"{name}: {reason}");
        var dtd = dtds.Missing is null ? new Dtd("", identifier, dtds) : throw Refusal($"'{dtds.Missing}' is not to be had");
        return dtd.Elements.Count == 0 ? throw Refusal("it declares no elements")
            : dtd.Redeclared is [var twice, ..] ? throw Refusal($"it declares the element {twice} twice")
            : dtd;
    }

    private static XmlReader Open(
        TextReader characters, long? length, DtdResolver dtds, Limits limits, bool isLaterVersion = false)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = dtds,
            NameTable = new WatchedNames(),

            // A reference to a control character, as in a captured log, is the usual reason to declare version 1.1.
            CheckCharacters = !isLaterVersion,

            // A packed file's length is not known in advance, and counts as 1 MB.
            MaxCharactersFromEntities = Expansion.AllowanceFor(length ?? 1 << 20, limits),
        };
        return XmlReader.Create(characters, settings, DtdResolver.DocumentUri.OriginalString);
    }

    private static Document ReadNodes(XmlReader reader, DtdResolver dtds, ReadContext context)
    {
        var isPart = context.Xml!.IsPart;
        var tree = new MarkupTree(context);
        var place = (IXmlLineInfo)reader;
        var entities = new EntityNodes(dtds, context);

        // The root of a part's frame is no node of the part.
        var top = isPart ? 1 : 0;
        var names = (WatchedNames)reader.NameTable;
        var hasElement = false;
        OwnDtd? own = null;
        try
        {
            while (reader.Read())
            {
                var isCopied = dtds.HasOpenedEntity && entities.Note(reader, tree.Count);
                if (!isCopied) dtds.LastPosition = new TextPosition(place.LineNumber, place.LinePosition);
                switch (reader.NodeType)
                {
                    case XmlNodeType.Element:
                        dtds.IsClosed = true;
                        names.EndProlog();
                        hasElement |= reader.Depth >= top;
                        if (reader.Depth >= top) ReadElement(reader, tree, own, isCopied ? dtds.LastPosition?.Line : null);
                        break;
                    case XmlNodeType.EndElement when reader.Depth >= top: tree.EndElement(); break;
                    case XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace:
                        if (reader.NodeType == XmlNodeType.CDATA) own?.WithCdata.Add(tree.OpenElement);
                        if (reader.Depth > top) tree.AddText(reader.Value);
                        break;
                    case XmlNodeType.Comment: tree.AddHidden(NodeKind.Comment, "", reader.Value); break;
                    case XmlNodeType.ProcessingInstruction:
                        tree.AddHidden(NodeKind.Instruction, reader.Name, reader.Value);
                        break;
                    case XmlNodeType.XmlDeclaration when reader.GetAttribute("version") is ['1', '.', .. var minor]
                        && !minor.All(char.IsAsciiDigit):
                        throw ProblemException.BadInput("the XML version is malformed");
                    case XmlNodeType.DocumentType:
                        own = new OwnDtd(reader.Name, new Dtd(reader.Value, reader.GetAttribute("SYSTEM"), dtds));
                        context.Xml.PublicId = reader.GetAttribute("PUBLIC") ?? "";
                        break;
                }
            }

            // A part may be mere text, and is validated in its book.
            if (!hasElement) return DocumentBuilder.Bare;
            var document = tree.Finish();
            if (!isPart) own?.Judge(document, dtds.Missing);
            return document;
        }
        catch (ProblemException problem)
        {
            throw problem.At(new TextPosition(place.LineNumber, place.LinePosition));
        }
    }

    // An element from another file takes the line that it is given, since its own means nothing in this one.
    private static void ReadElement(XmlReader reader, MarkupTree tree, OwnDtd? own, long? line)
    {
        var (element, isEmpty) = (reader.Name, reader.IsEmptyElement);
        var place = (IXmlLineInfo)reader;
        var roles = own?.Dtd.LinkingAttributesOf(element);
        var isUlink = reader.LocalName == "ulink";
        tree.MoveTo(line ?? place.LineNumber);
        tree.StartElement(element, reader.LocalName, reader.NamespaceURI);
        while (reader.MoveToNextAttribute())
        {
            if (reader.IsDefault) own!.Defaulted.Add(tree.Count);
            else tree.MoveTo(line ?? place.LineNumber);
            if (reader.NamespaceURI == DeclarationsNamespace)
            {
                tree.AddHidden(NodeKind.NamespaceDeclaration, reader.Prefix.Length == 0 ? "" : reader.LocalName, reader.Value);
                continue;
            }
            tree.AddAttribute(
                reader.Name,
                reader.LocalName,
                reader.NamespaceURI,
                reader.Value,
                isUlink && reader.Name == "url" ? LinkRole.Uri : roles?.GetValueOrDefault(reader.Name) ?? LinkRole.None);
        }
        if (isEmpty) tree.EndElement();
    }

    private static ProblemException Explain(XmlException error, DtdResolver dtds, Limits limits)
    {
        if (error.InnerException is ProblemException refusal) return refusal;
        if (error.Message.Contains(nameof(XmlReaderSettings.MaxCharactersFromEntities))) return limits.Exceeded(Limit.Expansion);

        var message = PositionSuffix().Replace(error.Message, "");
        var isInDtd = !dtds.IsClosed && dtds.NameOf(error.SourceUri) is not null;
        var isUndeclared = message.Contains("undeclared entity") || message.Contains("undeclared parameter");
        if ((isInDtd || isUndeclared) && dtds.Unknown is { } missing)
        {
            message += $" The DTD '{missing}' was not read: it must be a file beside the document or in a loaded folder,"
                + " or one that --catalog names.";
        }
        if (dtds.NameOf(error.SourceUri) is { } dtd)
        {
            return ProblemException.BadInput($"in {dtd}:{error.LineNumber}:{error.LinePosition}: {message}", TextPosition.Start);
        }
        return ProblemException.BadInput(
            message, error.LineNumber > 0 ? new TextPosition(error.LineNumber, error.LinePosition) : null);
    }

    [GeneratedRegex(@" Line \d+, position \d+\.$")]
    private static partial Regex PositionSuffix();
}
