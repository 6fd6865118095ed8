namespace Wend.Tests.Model;

/// <summary>
/// A made-up source, which can write itself as a file and add itself to a <see cref="ModelGraph"/> without any reader.
/// </summary>
internal abstract record ModelSource(string Name)
{
    public abstract string Text { get; }

    public abstract void AddTo(ModelGraph graph);

    public sealed override string ToString() => $"{Name}: {Text}";
}

/// <summary>A labelled tree, which each document format reads in its own way.</summary>
internal sealed record Tree(string Label, string Text, string? Id, string? Reference, Tree[] Children);

internal sealed record XmlModel(string Name, Tree Root) : ModelSource(Name)
{
    public override string Text => Write(Root);

    public override void AddTo(ModelGraph graph)
    {
        graph.AddDocument(Name);
        Add(graph, Name, Name + "#", [Root]);
    }

    private static IEnumerable<(string Name, string Value)> AttributesOf(Tree tree)
    {
        if (tree.Id is { } id) yield return ("id", id);
        if (tree.Reference is { } reference) yield return reference.StartsWith('i') ? ("idref", reference) : ("href", reference);
    }

    private static string Write(Tree tree) =>
        $"<{tree.Label}{string.Concat(AttributesOf(tree).Select(pair => $" {pair.Name}='{pair.Value}'"))}>{tree.Text}"
        + $"{string.Concat(tree.Children.Select(Write))}</{tree.Label}>";

    private static string TextInside(Tree tree) => tree.Text + string.Concat(tree.Children.Select(TextInside));

    private void Add(ModelGraph graph, string parent, string prefix, Tree[] children)
    {
        foreach (var (at, child) in children.Index())
        {
            var node = $"{prefix}/{child.Label}[{children.Take(at + 1).Count(sibling => sibling.Label == child.Label)}]";
            graph.AddChild(parent, child.Label, node, TextInside(child));
            graph.OwnTexts[node] = child.Text;
            if (child.Id is { } id) graph.Fragments.TryAdd($"{Name}#{id}", [node]);
            foreach (var (name, value) in AttributesOf(child))
            {
                graph.AddChild(node, "@" + name, $"{node}/@{name}", value);
                if (name != "id") graph.AddLink($"{node}/@{name}", name == "idref" ? $"{Name}#{value}" : value);
            }
            Add(graph, node, node, child.Children);
        }
    }
}

/// <summary>Children that share a label are an array under that key.</summary>
internal sealed record JsonModel(string Name, Tree Root) : ModelSource(Name)
{
    public override string Text => Write(Root with { Text = "" });

    public override void AddTo(ModelGraph graph)
    {
        graph.AddDocument(Name);
        Add(graph, Name, Name + "#", Root with { Text = "" });
    }

    private static bool IsScalar(Tree tree) => tree is { Children: [], Reference: null, Text: not "" };

    private static IEnumerable<IGrouping<string, Tree>> MembersOf(Tree tree) =>
        tree.Children.Concat(tree.Reference is { } uri ? [new Tree("$ref", uri, null, null, [])] : [])
            .GroupBy(child => child.Label);

    private static string Write(Tree tree) => IsScalar(tree) ? $"\"{tree.Text}\"" : "{" + string.Join(',', MembersOf(tree).Select(
        member => $"\"{member.Key}\":"
            + (member.Count() == 1 ? Write(member.Single()) : $"[{string.Join(',', member.Select(Write))}]"))) + "}";

    private static void Add(ModelGraph graph, string node, string pointer, Tree tree)
    {
        foreach (var member in MembersOf(tree))
        {
            string[] ids = [.. member.Select((_, at) => $"{pointer}/{member.Key}" + (member.Count() == 1 ? "" : $"/{at}"))];
            graph.Fragments[$"{pointer}/{member.Key}"] = ids;
            foreach (var (child, id) in member.Zip(ids))
            {
                graph.AddChild(node, member.Key, id, IsScalar(child) ? child.Text : null);
                graph.Fragments[id] = [id];
                if (member.Key == "$ref") graph.AddLink(id, child.Text);
                Add(graph, id, id, child);
            }
        }
    }
}

/// <summary>Objects o0, o1 and so on under the top value, with edges among them that may form cycles.</summary>
internal sealed record SsdModel(string Name, (int From, string Label, int To)[] Edges) : ModelSource(Name)
{
    public const int ObjectCount = 3;

    public override string Text => $"{{{string.Join(", ", Enumerable.Range(0, ObjectCount).Select(TextOf))}}}";

    private string TextOf(int from)
    {
        var members = Edges.Where(edge => edge.From == from).Select(edge => $"{edge.Label}: &o{edge.To}");
        return $"a: &o{from} {{{string.Join(", ", members)}}}";
    }

    public override void AddTo(ModelGraph graph)
    {
        graph.AddDocument(Name);
        for (var number = 0; number < ObjectCount; number++)
        {
            graph.AddChild(Name, "a", $"{Name}#o{number}", null);
            graph.Fragments[$"{Name}#o{number}"] = [$"{Name}#o{number}"];
        }
        foreach (var (from, label, to) in Edges) graph.AddEdge($"{Name}#o{from}", label, $"{Name}#o{to}");
    }
}

internal sealed record EdgesModel(string Name, (string From, string Label, string To)[] Edges) : ModelSource(Name)
{
    public override string Text => string.Concat(Edges.Select(edge => $"{edge.From},{edge.Label},{edge.To}\n"));

    public override void AddTo(ModelGraph graph)
    {
        foreach (var (from, label, to) in Edges)
        {
            graph.AddEdge(from, label, to);
            foreach (var node in (string[])[from, to])
            {
                graph.Starts.Add(node);
                graph.Texts[node] = node;
            }
        }
    }
}
