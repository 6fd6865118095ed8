using Wend.Formats.Xml;

namespace Wend.Schemas.Dtds;

/// <summary>
/// Classes as C# that needs only System.Xml.Linq. <c>Read.Name(element)</c> makes the right subclass from a valid element. Names
/// match without their prefixes. All that goes into the code is an XML name, so nothing needs escaping.
/// </summary>
internal static class CSharpClasses
{
    private const string Opening = """
        #nullable enable
        using System.Collections.Generic;
        using System.Linq;
        using System.Xml.Linq;

        namespace Documents;
        """;

    private const string Helpers = """

        internal static class Walk
        {
            public static IEnumerable<XElement> Down(XElement element, params string[] path) => path.Aggregate(
                (IEnumerable<XElement>)[element], (found, name) => found.Elements().Where(child => child.Name.LocalName == name));

            public static IEnumerable<string> Attribute(IEnumerable<XElement> elements, string name) =>
                elements.Attributes().Where(found => found.Name.LocalName == name).Select(found => found.Value);

            public static Queue<XNode> Content(XElement element, bool withText) =>
                new(element.Nodes().Where(node => node is XElement || (withText && node is XText)));

            public static bool IsAt(Queue<XNode> rest, params string[] names) =>
                rest.TryPeek(out var next) && names.Contains((next as XElement)?.Name.LocalName ?? "#PCDATA");

            public static IEnumerable<Queue<XNode>> While(Queue<XNode> rest, params string[] names)
            {
                while (IsAt(rest, names)) yield return rest;
            }
        }
        """;

    public static IEnumerable<string> LinesOf(List<ObjectClass> classes)
    {
        var subclasses = classes.ToLookup(known => known.Base);
        HashSet<string> mixed =
        [
            .. classes.Where(known => known.Members.Any(member => member.Starts?.Contains(Particle.Text) == true))
                .Select(known => known.Name),
        ];
        return
        [
            Opening,
            .. classes.SelectMany(
                known => Declaration(known, classes.Find(other => other.Name == known.Base), mixed.Contains(known.Name))),
            "\npublic static class Read\n{",
            .. subclasses[null].Where(known => known.Shape is ClassShape.Inlined or ClassShape.Ordered)
            .Select(known => Factory(known, [.. subclasses[known.Name]])),
            "}",
            Helpers,
        ];
    }

    private static string Literals(IEnumerable<string> names) =>
        string.Concat(names.Select(name => $", \"{name.TrimStart('@').Split(':')[^1]}\""));

    // The subclass with the most of the element's children is the one with exactly those.
    private static string Factory(ObjectClass known, ObjectClass[] subclasses)
    {
        static string TestOf(ObjectClass subclass) =>
            string.Join(" && ", subclass.Having.Select(child => $"Walk.Down(element{Literals([child])}).Any()"));
        var choices = subclasses.OrderByDescending(subclass => subclass.Having.Length)
            .Select(subclass => $"{TestOf(subclass)} ? new {subclass.Name}(element) :").Append($"new {known.Name}(element);");
        return $"    public static {known.Name} {known.Name}(XElement element) =>\n        {string.Join("\n        ", choices)}";
    }

    private static IEnumerable<string> Declaration(ObjectClass known, ObjectClass? parent, bool isMixed)
    {
        var identifiers = new Identifiers([.. ObjectClass.Reserved, known.Name, parent?.Name ?? ""]);
        foreach (var inherited in parent?.Members ?? []) identifiers.For(inherited.Name);
        var members = Array.ConvertAll(known.Members, member => (Member: member, Name: identifiers.For(member.Name)));
        var parameter = known.Shape is ClassShape.Inlined or ClassShape.Ordered ? "XElement element" : "Queue<XNode> rest";
        yield return $"\npublic class {known.Name}{(parent is null ? "" : $" : {parent.Name}")}\n{{";
        yield return $"    public {known.Name}({parameter}){(parent is null ? "" : " : base(element)")}\n    {{";
        if (known.Shape == ClassShape.Ordered && known.Members.Any(member => member.IsChild))
        {
            yield return $"        var rest = Walk.Content(element, withText: {(isMixed ? "true" : "false")});";
        }

        foreach (var (at, (member, name)) in members.Index())
        {
            var guard = $"{(at > 0 ? "else " : "")}if (Walk.IsAt(rest{Literals(member.Starts ?? member.Path)})) ";
            yield return $"        {(known.Shape == ClassShape.Choice ? guard : "")}{name} = {ValueOf(member, known.Shape)};";
        }

        yield return "    }";
        foreach (var (member, name) in members)
        {
            var type = member.Class ?? "string";
            yield return member.Repeats
                ? $"\n    public List<{type}> {name} {{ get; }} = [];"
                : $"\n    public {type}{(member.IsOptional ? "?" : "")} {name} {{ get; }}";
        }

        yield return "}";
    }

    private static string ValueOf(Member member, ClassShape shape)
    {
        string Converted(string element) => member.Class is null ? $"{element}.Value" : $"Read.{member.Class}({element})";
        var values = (shape != ClassShape.Inlined && member.IsChild, member) switch
        {
            (true, { Path: [Particle.Text] }) =>
                $"Walk.While(rest{Literals(member.Path)}).Select(at => ((XText)at.Dequeue()).Value)",
            (true, { Starts: { } starts }) => $"Walk.While(rest{Literals(starts)}).Select(at => new {member.Class}(at))",
            (true, _) => $"Walk.While(rest{Literals(member.Path)}).Select(at => {Converted("((XElement)at.Dequeue())")})",
            (_, { Path: [.. var above, ['@', ..] name] }) =>
                $"Walk.Attribute(Walk.Down(element{Literals(above)}){Literals([name])})",
            _ =>
                $"Walk.Down(element{Literals(member.Path.Where(name => name != Particle.Text))})"
                    + $".Select(found => {Converted("found")})",
        };
        return values + (member.Repeats ? ".ToList()" : member.IsOptional ? ".FirstOrDefault()" : ".First()");
    }
}
