namespace Wend.Formats.Html;

/// <summary>What the HTML standard's tree construction makes of an element.</summary>
[Flags]
internal enum TagRules
{
    None = 0,

    /// <summary>It needs rules that <see cref="PlainTree"/> lacks.</summary>
    Unusual = 1,

    /// <summary>The end tag of an unknown element does not close it.</summary>
    Special = 2,
    ClosesParagraph = 4,
    Void = 8,
    Formatting = 16,
    InHead = 32,
    Heading = 64,

    /// <summary>What is outside it is out of scope.</summary>
    Scope = 128,
    TablePart = 256,

    /// <summary>Only parts of a table may be directly inside it.</summary>
    HoldsParts = 512,
    RawText = 1024,
    EscapableText = 2048,
    DropsFirstNewline = 4096,
    EndsParagraphSearch = 8192,

    /// <summary>It is of SVG, where no rule of HTML's holds.</summary>
    Foreign = 16384,
}

internal static class HtmlTags
{
    private const TagRules Block = TagRules.Special | TagRules.ClosesParagraph;
    private const TagRules Part = TagRules.Special | TagRules.TablePart;

    private static readonly Dictionary<string, TagRules> Known = new (TagRules Rules, string Names)[]
    {
        (Block,
            "address article aside blockquote center details dir div dl fieldset figcaption figure footer form header hgroup"),
        (Block, "main menu nav ol section summary ul li dd dt"),
        (Block | TagRules.Heading, "h1 h2 h3 h4 h5 h6"),
        (Block | TagRules.DropsFirstNewline, "pre"),
        (Block | TagRules.Void, "hr"),
        (TagRules.Special | TagRules.Void, "area br embed img input param source track wbr"),
        (TagRules.Special | TagRules.Void | TagRules.InHead, "base link meta"),
        (TagRules.Special | TagRules.InHead | TagRules.RawText, "script style"),
        (TagRules.Special | TagRules.InHead | TagRules.EscapableText, "title"),
        (TagRules.Special | TagRules.EscapableText | TagRules.DropsFirstNewline, "textarea"),
        (TagRules.Special | TagRules.RawText, "iframe"),
        (Block | TagRules.EndsParagraphSearch, "p"),
        (TagRules.Special | TagRules.EndsParagraphSearch, "button"),
        (TagRules.Special, "head body noscript select"),
        (TagRules.Special | TagRules.Scope, "html"),
        (TagRules.Formatting, "a b big code em font i s small strike strong tt u"),
        (Block | TagRules.Scope | TagRules.HoldsParts, "table"),
        (Part | TagRules.HoldsParts, "colgroup tbody tfoot thead tr"),
        (Part | TagRules.Scope, "caption td th"),
        (Part | TagRules.Void, "col"),
        (TagRules.Unusual,
            "applet basefont bgsound dialog frame frameset image isindex keygen listing marquee math menuitem nobr"),
        (TagRules.Unusual, "noembed noframes object plaintext rb rp rt rtc search template xmp"),
        (TagRules.Foreign, "svg"),
    }.SelectMany(group => group.Names.Split(' '), (group, name) => (name, group.Rules)).ToDictionary();

    public static TagRules RulesOf(string name) => name.Contains(':') ? TagRules.Unusual : Known.GetValueOrDefault(name);
}
