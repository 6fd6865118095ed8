namespace Wend.Tests.Links;

public sealed class SchemaLinkTests : IDisposable
{
    private const string Draft4 = "$schema: 'http://json-schema.org/draft-04/schema#'";
    private const string Draft7 = "$schema: 'http://json-schema.org/draft-07/schema#'";

    private readonly LinkedFiles _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("$id: 'https://s.example/a', $ref: b", "b.yaml")]
    [InlineData("$id: 'https://s.example/x/a', $ref: '/b#/$defs/in'", "b.yaml#/$defs/in")]
    [InlineData("$id: 'https://s.example/a', $ref: b.yaml", "b.yaml")]
    [InlineData("$id: 'urn:example:a', $ref: b.yaml", "b.yaml")]
    [InlineData("$ref: 'https://s.example/inner'", "b.yaml#/$defs/in")]
    [InlineData("$ref: 'https://s.example/inner#/items'", "b.yaml#/$defs/in/items")]
    [InlineData("$ref: 'https://s.example/inner#spot'", "b.yaml#/$defs/in/items")]
    [InlineData("$ref: 'https://s.example/b#spot'", "b.yaml#/not")]
    [InlineData("$ref: '#x', not: {$id: '#x'}", "a.yaml#/not")]
    [InlineData("$ref: '#/p/q', not: {$id: '#/p/q'}", "a.yaml#/not")]
    [InlineData("$ref: '1', not: {$id: '1'}", "a.yaml#/not")]
    [InlineData("not: {$id: part, items: {$ref: '#'}}", "a.yaml#/not")]
    [InlineData("not: {$id: part, items: {$ref: '#/if'}}, if: {}", "a.yaml#/if")]
    [InlineData("$ref: 'https://s.example/b', not: {$id: 'https://s.example/b'}", "a.yaml#/not")]
    [InlineData(Draft4 + ", id: 'https://s.example/a', not: {$ref: b}", "b.yaml")]
    [InlineData(Draft4 + ", not: {$ref: '#x'}, items: {id: '#x'}", "a.yaml#/items")]
    [InlineData(Draft7 + ", $id: 'https://s.example/a', not: {$id: 'https://other.example/', $ref: b}", "b.yaml")]
    public async Task A_reference_leads_where_a_validator_would_go(string members, string target)
    {
        _files.Write("a.yaml", $"{{{members}}}");
        _files.Write("b.yaml", """
            $id: https://s.example/b
            $defs: {in: {$id: inner, items: {$anchor: spot}}}
            not: {$anchor: spot}
            """);

        Assert.Equal([target], await _files.ReachAsync("_*.$ref->", "a.yaml"));
        Assert.Empty(await _files.FindingsAsync());
    }

    [Theory]
    [InlineData(false, Draft7 + ", examples: [@], enum: [[@]], items: {default: {properties: @}}")]
    [InlineData(false, Draft7 + ", dependencies: {$ref: [gone]}")]
    [InlineData(true, Draft7 + ", properties: {default: @}")]
    [InlineData(true, Draft7 + ", $defs: {enum: {properties: {const: @}}}")]
    [InlineData(false, Draft7 + ", properties: {properties: {default: @}}")]
    [InlineData(true, Draft7 + ", ownKeyword: {default: @}")]
    [InlineData(true, "default: @")]
    [InlineData(true, "discriminator: kind, mapping: {a: gone}, default: @")]
    [InlineData(true, "openapi: 3.0.3, paths: {/a: {get: {responses: {default: @}}}}")]
    [InlineData(true, "openapi: 3.0.3, components: {schemas: {example: @}}")]
    [InlineData(true, "openapi: 3.0.3, components: {examples: {value: @}}")]
    [InlineData(false, "openapi: 3.0.3, components: {examples: {a: {value: @}}}")]
    [InlineData(true, "openapi: 3.0.3, paths: {/a: {parameters: [{examples: {a: @}}]}}")]
    [InlineData(false, "openapi: 3.0.3, paths: {/a: {parameters: [{example: @, schema: {default: @}}]}}")]
    [InlineData(false, "swagger: '2.0', responses: {default: {examples: {application/json: @}}}")]
    public async Task A_reference_in_data_is_none(bool isLink, string members)
    {
        _files.Write("a.yaml", $"{{{members.Replace("@", "{$ref: gone.json}")}}}");

        Assert.Equal(isLink ? ["a.yaml:1"] : (string[])[], await _files.FindingsAsync());
    }

    [Fact]
    public async Task A_plain_id_sets_no_base()
    {
        _files.Write("a.yaml", $"{Draft7}\nid: https://s.example/a\nnot: {{$ref: b}}");
        _files.Write("b.yaml", "$id: https://s.example/b");

        Assert.Equal(["a.yaml:3"], await _files.FindingsAsync());
    }

    [Fact]
    public async Task Two_files_with_one_id_are_a_finding_for_the_links_that_both_could_serve()
    {
        _files.Write("a.yaml", "$ref: https://s.example/b");
        _files.Write("b.yaml", "$id: https://s.example/b\nnot: {$ref: '#'}");
        _files.Write("copy.yaml", "$id: https://s.example/b");

        Assert.Equal(["a.yaml:1"], await _files.FindingsAsync());
    }

    [Fact]
    public async Task A_file_wins_over_its_copy_in_a_bundle()
    {
        _files.Write("a.yaml", "$ref: https://s.example/b");
        _files.Write("b.yaml", "$id: https://s.example/b");
        _files.Write("all.yaml", "$defs: {b: {$id: 'https://s.example/b'}}");

        Assert.Equal(["b.yaml"], await _files.ReachAsync("~>", "a.yaml"));
        Assert.Empty(await _files.FindingsAsync());
    }

    [Fact]
    public async Task Mappings_and_operations_are_links()
    {
        _files.Write("part.yaml", "discriminator: {propertyName: k, mapping: {a: Tea, b: '#/components/schemas/Tea'}}");
        _files.Write("api.yaml", """
            openapi: 3.1.0
            paths: {/tea: {get: {}}}
            components:
              links:
                good: {operationRef: '#/paths/~1tea/get'}
                bad: {operationRef: '#/paths/~1tea/put'}
              schemas:
                Tea:
                  discriminator:
                    mapping:
                      a: Tea
                      b: part.yaml
                      c: Mate
            """);

        Assert.Equal(["api.yaml:13", "api.yaml:6"], await _files.FindingsAsync());
        Assert.Equal(["api.yaml#/components/schemas/Tea", "part.yaml"], await _files.ReachAsync("_*.mapping._->", "api.yaml"));
    }
}
