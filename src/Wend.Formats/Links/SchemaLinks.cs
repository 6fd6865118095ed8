using System.Buffers;
using Wend.Graph.Documents;

namespace Wend.Formats.Links;

/// <summary>
/// JSON Schema and OpenAPI. One pass down the tree tells what each node is (<see cref="SchemaPart"/>) and notes ids and anchors
/// (<see cref="SchemaResources"/>). The references are added after it, since one may come before the id that it names.
/// </summary>
internal sealed class SchemaLinks(LinkSet links)
{
    private const string ComponentSchemas = "#/components/schemas/";

    private static readonly SearchValues<char> InComponentName =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");

    private readonly Document _tree = links.Tree;
    private readonly SchemaResources _resources = new(links);
    private readonly List<(int Holder, SchemaResource From, bool IsMapping)> _references = [];
    private readonly List<int> _referencesInData = [];

    // Whether the file says that it is a schema or a description. In any other, "default" is a key like all others.
    private bool _isMarked;
    private bool _isApi;

    private enum Dialect
    {
        Other,
        Draft4,
        Draft6Or7,
        Swagger,
    }

    public static void Declare(LinkSet links)
    {
        if (links.Tree.Model == DocumentModel.Data && MayDifferFromUsual(links.Tree)) new SchemaLinks(links).Declare();
    }

    // Most JSON is told apart by its few distinct keys, without a look at its nodes.
    private static bool MayDifferFromUsual(Document tree)
    {
        bool Has(string key) => Array.Exists(tree.Labels, label => label.Written == key);

        foreach (var label in tree.Labels)
        {
            var matters = label.Written switch
            {
                "$id" or "$dynamicAnchor" or "$dynamicRef" or "operationRef" => true,
                "$schema" => Has("$ref") || Has("id"),
                "openapi" or "swagger" => Has("$ref"),
                "discriminator" => Has("mapping"),
                _ => false,
            };
            if (matters) return true;
        }
        return false;
    }

    private void Declare()
    {
        Walk();
        foreach (var holder in _referencesInData)
        {
            if (_isMarked) links.Claim(holder);
        }
        foreach (var (holder, from, isMapping) in _references)
        {
            links.Claim(holder);
            if (isMapping) AddMapping(holder, from);
            else _resources.AddLink(holder, _tree.ScalarText(holder), from);
        }
    }

    private void Walk()
    {
        var top = new Level(0, SchemaPart.Schema, SchemaResources.File, Dialect.Other);
        Stack<Level> open = new([Enter(top)]);
        for (var node = 1; node < _tree.Count; node++)
        {
            while (_tree.Ends[open.Peek().Node] <= node) open.Pop();
            var (parent, key) = (open.Peek(), _tree.LabelOf(node).Written);
            if (_tree.IsScalar(node))
            {
                Note(node, key, parent);
            }
            else if (_tree.Ends[node] > node + 1)
            {
                var part = _tree.KindOf(parent.Node) == NodeKind.Array
                    ? parent.Part
                    : parent.Part.Below(key, _tree.IsKeyedItem(node), parent.Dialect == Dialect.Swagger);
                open.Push(Enter(new Level(node, part, parent.Resource, parent.Dialect)));
            }
        }
    }

    /// <summary>Applies the members that say what an object is, since they hold for the members before them too.</summary>
    private Level Enter(Level level)
    {
        if (!level.Part.HasKeywords() || _tree.KindOf(level.Node) != NodeKind.Object) return level;
        var (id, draft4Id) = (-1, -1);
        for (var child = level.Node + 1; child < _tree.Ends[level.Node]; child = _tree.Ends[child])
        {
            if (!_tree.IsScalar(child) || _tree.IsKeyedItem(child)) continue;
            var key = _tree.LabelOf(child).Written;
            if (key == "$id") id = child;
            if (key == "id") draft4Id = child;
            if (key == "$schema") level = level with { Dialect = DialectOf(_tree.ScalarText(child)) };
            _isMarked |= key is "$id" or "$schema";
            var showsSchema = level.Part == SchemaPart.Unknown && key is "$id" or "$schema" or "type";
            if (showsSchema) level = level with { Part = SchemaPart.Schema };
            if (key is "openapi" or "swagger" && _tree.OwnText(child) is [>= (byte)'1' and <= (byte)'9', ..])
            {
                (_isMarked, _isApi) = (true, true);
                level = level with { Part = SchemaPart.ApiObject, Dialect = key == "swagger" ? Dialect.Swagger : Dialect.Other };
            }
        }

        if (id < 0 && level.Dialect == Dialect.Draft4) id = draft4Id;
        if (id < 0 || _tree.KindOf(id) != NodeKind.String) return level;
        var resource = _resources.AddId(level.Node, _tree.ScalarText(id), level.Resource);
        return level with { Resource = resource, Outer = level.Resource };
    }

    private static Dialect DialectOf(string metaSchema) =>
        metaSchema.Contains("draft-04", StringComparison.Ordinal) ? Dialect.Draft4
        : metaSchema.Contains("draft-06", StringComparison.Ordinal) ? Dialect.Draft6Or7
        : metaSchema.Contains("draft-07", StringComparison.Ordinal) ? Dialect.Draft6Or7
        : Dialect.Other;

    private void Note(int scalar, string key, Level owner)
    {
        switch (owner.Part, key)
        {
            // A list under "dependencies" holds the names of properties.
            case (SchemaPart.Data, "$ref"):
            case (SchemaPart.Schemas, "$ref") when _tree.IsKeyedItem(scalar):
                _referencesInData.Add(scalar);
                break;
            case (SchemaPart.Data, _):
                break;
            case (_, "$ref"):
                _references.Add((scalar, BaseOfReference(scalar, owner), false));
                break;
            case (SchemaPart.Mapping, _) when _isApi || _tree.ScalarMember(_tree.Parents[owner.Node], "propertyName") >= 0:
                _references.Add((scalar, owner.Resource, true));
                break;
            case (_, "$dynamicRef") when owner.Part.HasKeywords():
            case (SchemaPart.Link, "operationRef"):
            case (_, "operationRef") when _tree.OwnText(scalar).IndexOf("#/"u8) >= 0:
                _references.Add((scalar, owner.Resource, false));
                break;
            case (_, "$anchor" or "$dynamicAnchor") when owner.Part.HasKeywords():
                _resources.AddAnchor(owner.Node, _tree.ScalarText(scalar), owner.Resource);
                break;
        }
    }

    // Up to draft 7, an id beside a $ref is ignored. Tools still honour it at the top and for a bare fragment, and authors rely
    // on that.
    private SchemaResource BaseOfReference(int holder, Level owner) =>
        owner is { Dialect: Dialect.Draft4 or Dialect.Draft6Or7, Node: > 0, Outer: { } outer }
            && _tree.OwnText(holder) is not [(byte)'#', ..]
            ? outer
            : owner.Resource;

    /// <summary>A mapping's value is a reference, or the name of a schema among the components.</summary>
    private void AddMapping(int holder, SchemaResource from)
    {
        var value = _tree.ScalarText(holder);
        var isName = !value.AsSpan().ContainsAnyExcept(InComponentName)
            && (Path.GetExtension(value) is not (".json" or ".yaml" or ".yml") || HasComponent(value));
        var reference = isName ? ComponentSchemas + value : value;

        // A part of a description that is split over files means the components of the whole, which it does not name.
        var meansWhole = !_isApi && reference.StartsWith(ComponentSchemas, StringComparison.Ordinal);
        _resources.AddLink(holder, reference, from, meansWhole ? Leniency.AnyFragment : Leniency.None);
    }

    private bool HasComponent(string name) => !_tree.Resolve(ComponentSchemas[1..] + name).IsEmpty;

    /// <summary>An open object or array.</summary>
    private readonly record struct Level(int Node, SchemaPart Part, SchemaResource Resource, Dialect Dialect)
    {
        /// <summary>The resource around it, if it has an id.</summary>
        public SchemaResource? Outer { get; init; }
    }
}
