using System.Text.Json;
using Microsoft.OpenApi;
using NJsonSchema.CodeGeneration.CSharp;
using NSwag.CodeGeneration.CSharp;

namespace Wend.Tests.Http;

public class OpenApiTests
{
    private const string Program = """
        using System.IO;
        using System.Net.Http;
        using System.Threading.Tasks;
        using Generated;

        public static class Program
        {
            public static async Task<string> RunAsync(HttpClient http)
            {
                var wend = new Client(http);
                var put = await wend.PutSourceAsync("site/a.json", body: new MemoryStream("{\"n\": 1}"u8.ToArray()));
                var batch = await wend.BatchAsync(body: new() { Put = [new() { Name = "b.json", Content = "{}" }] });
                var view = await wend.CreateViewAsync("all", body: new() { Query = "n", Lang = QueryLanguage.Path });
                using var source = await wend.GetSourceAsync("site/a.json");
                var plan = await wend.ExplainAsync(new() { Query = "select n" });
                var cluster = await wend.DescribeClusterAsync();
                try
                {
                    await wend.CancelQueryAsync("none");
                    return "no error";
                }
                catch (ApiException<Problem> error)
                {
                    var text = new StreamReader(source.Stream).ReadToEnd();
                    return string.Join(
                        ' ', put.Version, batch.Version, view.Version, text, plan.Lang, cluster.Sites.Count, error.Result.Status);
                }
            }
        }
        """;

    [Fact]
    public async Task The_document_is_valid_and_the_manual_has_every_member()
    {
        await using var server = await TestServer.StartAsync();
        var reply = await server.SendAsync("GET /openapi/v1.json");
        var manual = await File.ReadAllTextAsync(Path.Join(Repository.Root, "docs", "api.md"), Repository.Cancellation);

        var (document, remarks) = OpenApiDocument.Parse(reply.Body);

        Assert.Empty(remarks!.Errors.Concat(remarks.Warnings).Concat(document!.Validate(ValidationRuleSet.GetDefaultRuleSet())));
        Assert.Equal("bearer", document!.Components!.SecuritySchemes!["bearer"].Scheme);
        Assert.All(document.Paths, path => Assert.All(path.Value.Operations!.Values, operation => Assert.Equal(
            path.Key.Count(character => character == '{'),
            operation.Parameters?.Count(parameter => parameter is { In: ParameterLocation.Path, Required: true }) ?? 0)));
        var members = document.Components.Schemas!.Values.SelectMany(schema => schema.Properties?.Keys ?? []);
        Assert.Equal([], members.Distinct().Where(member => !manual.Contains($"`{member}`", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Each_line_of_a_row_stream_has_only_the_members_of_its_schema()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.html", "<a href=b.html></a>"));
        await server.SendAsync("PUT /v1/views/v", """{"query": "html"}""");
        var document = OpenApiDocument.Parse((await server.SendAsync("GET /openapi/v1.json")).Body).Document!;

        foreach (var request in (string[])["GET /v1/sources", "GET /v1/views", "GET /v1/queries", "POST /v1/query"])
        {
            var reply = await server.SendAsync(request, request[0] == 'P' ? """{"query": "links.", "analyse": true}""" : null);
            var operation = document.Paths[request.Split(' ')[1]].Operations![HttpMethod.Parse(request.Split(' ')[0])];
            var schema = operation.Responses!["200"].Content!["application/x-ndjson"].Schema!;
            Assert.All(reply.Lines, line => AssertFits(line, schema));
        }
    }

    [Fact]
    public async Task A_client_that_is_generated_from_it_works()
    {
        await using var server = await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, Token = "secret" });
        var text = (await server.SendAsync("GET /openapi/v1.json")).Body;
        var settings = new CSharpClientGeneratorSettings { ClassName = "Client", UseBaseUrl = false };
        settings.GenerateOptionalParameters = true;
        settings.CSharpGeneratorSettings.Namespace = "Generated";
        settings.CSharpGeneratorSettings.JsonLibrary = CSharpJsonLibrary.SystemTextJson;
        settings.CSharpGeneratorSettings.JsonLibraryVersion = 10;
        var document = await NSwag.OpenApiDocument.FromJsonAsync(text, Repository.Cancellation);
        var client = CSharp.Compile(new CSharpClientGenerator(document, settings).GenerateFile(), Program);
        server.Http.DefaultRequestHeaders.Authorization = new("Bearer", "secret");

        var running = (Task<string>)client.GetType("Program")!.GetMethod("RunAsync")!.Invoke(null, [server.Http])!;

        Assert.Equal("""1 2 3 {"n": 1} Select 4 404""", await running);
    }

    private static void AssertFits(JsonElement value, IOpenApiSchema schema)
    {
        schema = schema.OneOf is [_, var notNull] ? notNull : schema;
        if (schema.Properties is not { Count: > 0 } members) return;
        Assert.All(schema.Required ?? new HashSet<string>(), name => Assert.True(value.TryGetProperty(name, out _), name));
        Assert.All(value.EnumerateObject(), member => AssertFits(member.Value, Assert.Contains(member.Name, members)));
    }
}
