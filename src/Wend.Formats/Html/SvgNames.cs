namespace Wend.Formats.Html;

/// <summary>How the HTML standard spells the names inside an <c>svg</c> element. All are looked up in lower case.</summary>
internal static class SvgNames
{
    private static readonly Dictionary<string, string> Elements = ByLowerCase("""
        altGlyph altGlyphDef altGlyphItem animateColor animateMotion animateTransform clipPath foreignObject glyphRef
        linearGradient radialGradient textPath feBlend feColorMatrix feComponentTransfer feComposite feConvolveMatrix
        feDiffuseLighting feDisplacementMap feDistantLight feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge
        feMergeNode feMorphology feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence
        """);

    private static readonly Dictionary<string, string> Attributes = ByLowerCase("""
        attributeName attributeType baseFrequency baseProfile calcMode clipPathUnits diffuseConstant edgeMode filterUnits glyphRef
        gradientTransform gradientUnits kernelMatrix kernelUnitLength keyPoints keySplines keyTimes lengthAdjust limitingConeAngle
        markerHeight markerUnits markerWidth maskContentUnits maskUnits numOctaves pathLength patternContentUnits patternTransform
        patternUnits pointsAtX pointsAtY pointsAtZ preserveAlpha preserveAspectRatio primitiveUnits refX refY repeatCount
        repeatDur requiredExtensions requiredFeatures specularConstant specularExponent spreadMethod startOffset stdDeviation
        stitchTiles surfaceScale systemLanguage tableValues targetX targetY textLength viewBox viewTarget xChannelSelector
        yChannelSelector zoomAndPan
        """);

    /// <summary>They end the SVG, or parsers differ about them.</summary>
    private static readonly Dictionary<string, string> Unusual = ByLowerCase("""
        b big blockquote body br center code dd div dl dt em embed font h1 h2 h3 h4 h5 h6 head hr i img li listing menu meta nobr
        ol p pre ruby s small span strike strong sub sup table tt u ul var script
        feDropShadow contentScriptType contentStyleType externalResourcesRequired filterRes
        """);

    /// <summary>Null if it needs the full parser.</summary>
    public static string? OfElement(string name) =>
        name.Contains(':') || Unusual.ContainsKey(name) ? null : Elements.GetValueOrDefault(name, name);

    /// <summary>Null if it needs the full parser.</summary>
    public static (string Written, string Local, string Namespace)? OfAttribute(string name) => name switch
    {
        // The full parser drops this prefix, and node ids must not depend on the reader.
        "xlink:href" => ("href", "href", "http://www.w3.org/1999/xlink"),
        "xml:space" or "xml:lang" => (name, name["xml:".Length..], "http://www.w3.org/XML/1998/namespace"),
        "xmlns" or "xmlns:xlink" => (name, name.Split(':')[^1], "http://www.w3.org/2000/xmlns/"),
        _ when name.Contains(':') || Unusual.GetValueOrDefault(name, name) != name => null,
        _ => (Attributes.GetValueOrDefault(name, name), Attributes.GetValueOrDefault(name, name), ""),
    };

    private static Dictionary<string, string> ByLowerCase(string names) =>
        names.Split([' ', '\n']).ToDictionary(name => name.ToLowerInvariant());
}
