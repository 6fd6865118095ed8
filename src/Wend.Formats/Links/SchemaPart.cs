namespace Wend.Formats.Links;

/// <summary>
/// What a node of a JSON Schema or an OpenAPI description is. A key alone cannot tell: <c>default</c> holds data in a schema,
/// but a schema among properties, and a response among responses.
/// </summary>
internal enum SchemaPart
{
    /// <summary>Below a keyword that Wend does not know. Its references count, and none of it is taken for data.</summary>
    Unknown,

    /// <summary>A value of the kind that is being described. Nothing in it is a keyword.</summary>
    Data,
    Schema,

    /// <summary>Any of OpenAPI's objects that is not listed here.</summary>
    ApiObject,
    Example,
    Link,
    Discriminator,

    // The keys of these are names that the author chose.
    Schemas,
    ApiObjects,
    Callbacks,
    Examples,
    Links,
    Mapping,
}

internal static class SchemaParts
{
    public static bool HasKeywords(this SchemaPart part) => part is not SchemaPart.Data and < SchemaPart.Schemas;

    /// <summary>What a member is, or an item of an array under that key.</summary>
    public static SchemaPart Below(this SchemaPart parent, string key, bool isItem, bool isSwagger) => (parent, key) switch
    {
        // YAML merges these members into the parent.
        (SchemaPart.Data, _) or (_, "<<") => parent,
        (SchemaPart.Schemas, _) => SchemaPart.Schema,
        (SchemaPart.ApiObjects, _) => SchemaPart.ApiObject,
        (SchemaPart.Callbacks, _) => SchemaPart.ApiObjects,
        (SchemaPart.Examples, _) => SchemaPart.Example,
        (SchemaPart.Links, _) => SchemaPart.Link,
        (SchemaPart.Example, "value" or "dataValue") or (SchemaPart.Link, "parameters" or "requestBody") => SchemaPart.Data,
        (SchemaPart.Discriminator, "mapping") => SchemaPart.Mapping,
        (SchemaPart.Schema, _) => InSchema(key),
        (SchemaPart.ApiObject, _) => InApiObject(key, isItem, isSwagger),
        (_, "properties" or "definitions" or "$defs" or "schemas") => SchemaPart.Schemas,
        (_, "schema" or "allOf" or "anyOf" or "oneOf") => SchemaPart.Schema,
        (_, "discriminator") => SchemaPart.Discriminator,
        _ => SchemaPart.Unknown,
    };

    private static SchemaPart InSchema(string key) => key switch
    {
        "default" or "const" or "enum" or "examples" or "example" or "dependentRequired" => SchemaPart.Data,
        "properties" or "patternProperties" or "definitions" or "$defs" or "dependencies" or "dependentSchemas" =>
            SchemaPart.Schemas,
        "allOf" or "anyOf" or "oneOf" or "not" or "if" or "then" or "else" or "extends" or "contentSchema"
            or "items" or "prefixItems" or "additionalItems" or "unevaluatedItems" or "contains"
            or "additionalProperties" or "unevaluatedProperties" or "propertyNames" => SchemaPart.Schema,
        "discriminator" => SchemaPart.Discriminator,
        _ => SchemaPart.Unknown,
    };

    private static SchemaPart InApiObject(string key, bool isItem, bool isSwagger) => key switch
    {
        "default" or "enum" or "example" => SchemaPart.Data,
        "examples" => isSwagger ? SchemaPart.Data : isItem ? SchemaPart.Example : SchemaPart.Examples,
        "schema" or "itemSchema" or "items" => SchemaPart.Schema,
        "schemas" or "definitions" => SchemaPart.Schemas,
        "parameters" when isItem => SchemaPart.ApiObject,
        "paths" or "webhooks" or "pathItems" or "parameters" or "requestBodies" or "responses" or "headers" or "content"
            or "mediaTypes" or "encoding" or "variables" or "securitySchemes" or "securityDefinitions"
            or "x-webhooks" or "x-ms-paths" => SchemaPart.ApiObjects,
        "callbacks" => SchemaPart.Callbacks,
        "links" => SchemaPart.Links,
        ['x', '-', ..] => SchemaPart.Unknown,
        _ => SchemaPart.ApiObject,
    };
}
