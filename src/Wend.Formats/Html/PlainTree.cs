using Wend.Graph.Documents;

namespace Wend.Formats.Html;

/// <summary>An element's name, as one page knows it.</summary>
internal sealed record HtmlTag(string Name, TagRules Rules, int Label)
{
    public bool Is(TagRules some) => (Rules & some) != 0;
}

/// <summary>
/// The part of HTML's tree construction that only ever appends: implied tags, stray end tags and plain SVG, but no formatting
/// that must be opened again, and no text astray in a table. Each method returns false at anything else, and the tree is then of
/// no use.
/// </summary>
internal sealed class PlainTree(MarkupTree tree, long deepest)
{
    private readonly List<HtmlTag> _open = [];
    private readonly Dictionary<string, HtmlTag> _tags = [];

    // Formatting that an outer end tag has closed, as in </b></i>. Unless its own end tag comes next, it must be opened again.
    private readonly List<HtmlTag> _overrun = [];

    // Comments after the body go outside it, though it can still grow.
    private readonly List<(bool IsOutsideRoot, string Text)> _lastComments = [];
    private Stage _stage;
    private bool _isInForm;
    private Mode _mode;

    // Only whether a table closes a paragraph depends on it.
    private enum Mode
    {
        /// <summary>With no DOCTYPE, a page is in quirks mode.</summary>
        Undeclared,
        Standard,
        Unknown,
    }

    private enum Stage
    {
        BeforeRoot,
        BeforeHead,
        Head,
        AfterHead,
        Body,
        AfterBody,
        AfterRoot,
    }

    public bool IsInSvg => _open is [.., var current] && current.Is(TagRules.Foreign);

    private bool IsInSelect => _stage == Stage.Body && Current.Name is "select" or "optgroup" or "option";

    private HtmlTag Current => _open[^1];

    private static ReadOnlySpan<byte> Space => " \t\n\f"u8;

    public HtmlTag TagNamed(string name) =>
        _tags.TryGetValue(name, out var tag)
            ? tag
            : _tags[name] = new(name, HtmlTags.RulesOf(name), tree.ElementLabel(name, name, ""));

    /// <summary>Null if it needs the full parser.</summary>
    public HtmlTag? SvgTagNamed(string name) =>
        SvgNames.OfElement(name) is { } spelt ? new(spelt, TagRules.Foreign, tree.ElementLabel(spelt, spelt, "")) : null;

    /// <summary>Takes the DOCTYPE.</summary>
    public bool Declare(bool isKnownAsStandard)
    {
        if (_stage != Stage.BeforeRoot || _mode != Mode.Undeclared) return false;
        _mode = isKnownAsStandard ? Mode.Standard : Mode.Unknown;
        return true;
    }

    /// <summary>Opens an element, to which the attributes then go.</summary>
    public bool Start(HtmlTag tag)
    {
        if (_overrun is not [] || tag.Is(TagRules.Unusual) || _open.Count + 4 > deepest || !MakeWayFor(tag)) return false;
        Open(tag);
        return true;
    }

    public bool End(HtmlTag tag)
    {
        if (_overrun is not []) return _overrun.Remove(tag);
        if (IsInSvg) return Current.Name == tag.Name && CloseFrom(_open.Count - 1);
        if (IsInSelect) return EndInSelect(tag);
        if (_stage < Stage.Body) return _stage == Stage.Head && tag.Name == "head" && Enter(Stage.AfterHead);
        _stage = Stage.Body;
        if (tag.Is(TagRules.TablePart) || tag.Name == "table") return EndInTable(tag);
        if (Current.Is(TagRules.HoldsParts) || tag.Is(TagRules.Unusual)) return false;
        if (tag.Name == "br") return Start(tag) && CloseFrom(_open.Count - 1);
        if (tag.Name is "body" or "html")
        {
            _stage = tag.Name == "body" ? Stage.AfterBody : Stage.AfterRoot;
            return Innermost(open => open.Is(TagRules.Scope)) == 0;
        }

        if (tag.Name == "form") _isInForm = false;
        return ReferenceEquals(Current, tag) ? CloseFrom(_open.Count - 1, mayBeFormatting: true) : EndOuter(tag);
    }

    /// <summary>Closes an element that has no end tag, or whose content was only text.</summary>
    public void CloseCurrent() => CloseFrom(_open.Count - 1, mayBeFormatting: true);

    public bool AddText(ReadOnlySpan<byte> text)
    {
        if (_overrun is not []) return false;
        if (_stage == Stage.Body && !Current.Is(TagRules.HoldsParts))
        {
            tree.AddText(text);
            return true;
        }

        var rest = text.TrimStart(Space);
        if (_stage >= Stage.Head) tree.AddText(text[..^rest.Length]);
        return rest.IsEmpty || (_stage != Stage.Body && Enter(Stage.Body) && AddText(rest));
    }

    public void AddComment(string text)
    {
        if (_stage > Stage.Body) _lastComments.Add((_stage == Stage.AfterRoot, text));
        else tree.AddHidden(NodeKind.Comment, "", text);
    }

    public Document Finish()
    {
        Enter(Stage.Body);
        foreach (var isOutsideRoot in (bool[])[false, true])
        {
            CloseFrom(isOutsideRoot ? 0 : 1, mayBeFormatting: true);
            foreach (var comment in _lastComments.Where(comment => comment.IsOutsideRoot == isOutsideRoot))
            {
                tree.AddHidden(NodeKind.Comment, "", comment.Text);
            }
        }

        return tree.Finish();
    }

    private bool MakeWayFor(HtmlTag tag)
    {
        // Inside these, tags are HTML again.
        if (IsInSvg) return Current.Name is not ("title" or "desc" or "foreignObject");
        if (IsInSelect || tag.Name is "option" or "optgroup") return IsInSelect && MakeWayInSelect(tag.Name);
        if (tag.Name is "html" or "head" or "body")
        {
            var before = tag.Name switch { "html" => Stage.BeforeRoot, "head" => Stage.BeforeHead, _ => Stage.AfterHead };
            if (_stage > before) return false;
            Enter(before);
            _stage++;
            return true;
        }

        if (_stage < Stage.Body && tag.Is(TagRules.InHead)) return _stage <= Stage.Head && Enter(Stage.Head);
        if (_stage < Stage.Body && tag.Name == "noscript") return false;
        Enter(Stage.Body);
        if (tag.Is(TagRules.TablePart)) return MakeWayInTable(tag.Name);
        if (Current.Is(TagRules.HoldsParts)) return false;
        if (tag.Name is "a" or "button") return !IsOpen(tag);
        return !tag.Is(TagRules.ClosesParagraph) || MakeWayForBlock(tag);
    }

    private bool MakeWayForBlock(HtmlTag tag)
    {
        if (tag.Name == "form" && _isInForm) return false;
        _isInForm |= tag.Name == "form";
        if (tag.Name is "li" or "dd" or "dt")
        {
            var item = Innermost(open => open.Is(TagRules.Special) && open.Name is not ("address" or "div" or "p"));
            if ((tag.Name, _open[item].Name) is ("li", "li") or ("dd" or "dt", "dd" or "dt") && !CloseFrom(item)) return false;
        }

        if (OpenParagraph() is >= 0 and var paragraph && (tag.Name, _mode) is not ("table", Mode.Undeclared))
        {
            if ((tag.Name, _mode) is ("table", Mode.Unknown) || !CloseFrom(paragraph)) return false;
        }
        return !(tag.Is(TagRules.Heading) && Current.Is(TagRules.Heading)) || CloseFrom(_open.Count - 1);
    }

    private bool MakeWayInSelect(string name)
    {
        if (name is not ("option" or "optgroup")) return false;
        if (Current.Name == "option") CloseCurrent();
        if (Current.Name == "optgroup" && name == "optgroup") CloseCurrent();
        return true;
    }

    private bool EndInSelect(HtmlTag tag) => tag.Name == "select"
        ? CloseFrom(_open.LastIndexOf(tag))
        : ReferenceEquals(Current, tag) && CloseFrom(_open.Count - 1);

    private bool MakeWayInTable(string part)
    {
        var parent = Innermost(open => (part, open.Name)
            is (_, "table") or ("td" or "th", "tr") or ("td" or "th" or "tr", "tbody" or "thead" or "tfoot")
                or ("col", "colgroup"));
        if (parent < 0) return false;
        CloseFrom(parent + 1, mayBeFormatting: true);
        if (Current.Name == "table" && part is "td" or "th" or "tr" or "col")
        {
            Open(TagNamed(part == "col" ? "colgroup" : "tbody"));
        }
        if (Current.Name != "tr" && part is "td" or "th") Open(TagNamed("tr"));
        return true;
    }

    // Outside all tables, such an end tag means nothing.
    private bool EndInTable(HtmlTag tag)
    {
        var part = Innermost(open => open.Name == "table" || ReferenceEquals(open, tag));
        return part < 0 || (ReferenceEquals(_open[part], tag) && CloseFrom(part, mayBeFormatting: true));
    }

    private bool EndFormatting(HtmlTag tag)
    {
        var found = Innermost(open => ReferenceEquals(open, tag) || !open.Is(TagRules.Formatting));
        if (!ReferenceEquals(_open[found], tag)) return !IsOpen(tag);
        _overrun.AddRange(_open[(found + 1)..]);
        return CloseFrom(found, mayBeFormatting: true);
    }

    private bool EndOuter(HtmlTag tag)
    {
        if (tag.Is(TagRules.Formatting)) return EndFormatting(tag);
        if (tag.Name == "form") return false;
        if (tag.Name == "p")
        {
            if (OpenParagraph() < 0) Open(tag);
            return CloseFrom(OpenParagraph());
        }

        bool Matches(HtmlTag open) => ReferenceEquals(open, tag) || (tag.Is(TagRules.Heading) && open.Is(TagRules.Heading));
        var barrier = tag.Is(TagRules.ClosesParagraph) || tag.Name == "button" ? TagRules.Scope : TagRules.Special;
        var found = Innermost(open => Matches(open) || open.Is(barrier) || (tag.Name, open.Name) is ("li", "ol" or "ul"));
        return !Matches(_open[found]) || CloseFrom(found);
    }

    /// <summary>Supplies the tags that the page leaves out before a stage.</summary>
    private bool Enter(Stage stage)
    {
        for (; _stage < stage; _stage++)
        {
            if (_stage == Stage.Head) CloseCurrent();
            else Open(TagNamed(_stage switch { Stage.BeforeRoot => "html", Stage.BeforeHead => "head", _ => "body" }));
        }

        _stage = stage;
        return true;
    }

    private int OpenParagraph() =>
        Innermost(open => open.Is(TagRules.Scope | TagRules.EndsParagraphSearch)) is var found && _open[found].Name == "p"
            ? found
            : -1;

    private int Innermost(Predicate<HtmlTag> test) => _open.FindLastIndex(test);

    private bool IsOpen(HtmlTag tag)
    {
        foreach (var open in _open)
        {
            if (ReferenceEquals(open, tag)) return true;
        }

        return false;
    }

    private void Open(HtmlTag tag)
    {
        _open.Add(tag);
        tree.StartElement(tag.Label);
    }

    // Formatting that is closed by anything but its own tag or its cell's end would have to be opened again.
    private bool CloseFrom(int depth, bool mayBeFormatting = false)
    {
        for (; _open.Count > depth; _open.RemoveAt(_open.Count - 1))
        {
            if (!mayBeFormatting && Current.Is(TagRules.Formatting)) return false;
            tree.EndElement();
        }

        return true;
    }
}
