using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Net.Http.Headers;
using Microsoft.OpenApi;
using Wend.Client.Http;

namespace Wend.Server;

/// <summary>Adds to the OpenAPI document what the framework cannot see, since the routes read requests themselves.</summary>
internal static class OpenApiDescription
{
    private const string Bearer = "bearer";
    private const string Problem = "Problem";

    private static readonly string[] RawTypes = ["application/octet-stream", "application/gzip"];

    private static readonly (int Status, string Meaning)[] Refusals =
    [
        (400, "The request is malformed."),
        (401, "The token is missing or wrong."),
        (403, "The token can only read, or the request comes from a page of another origin."),
        (404, "Nothing has that name."),
        (409, "A condition does not hold."),
        (412, "If-Match or If-None-Match does not hold."),
        (413, "The request is over a limit."),
        (415, "The Content-Encoding is not one that this route undoes."),
        (429, "The server is busy. Try again."),
        (503, "The request timed out or was cancelled, or the database is unavailable."),
    ];

    public static void Configure(OpenApiOptions options)
    {
        options.CreateSchemaReferenceId = NameOf;
        options.AddOperationTransformer(DescribeOperationAsync);
        options.AddSchemaTransformer(DescribeSchemaAsync);
        options.AddDocumentTransformer(DescribeDocumentAsync);
    }

    private static string? NameOf(JsonTypeInfo info) => info.Type switch
    {
        var type when type == typeof(ProblemBody) => Problem,
        var type when type == typeof(JsonElement) => null,
        { Name: "RowLine`1", GenericTypeArguments: [var row] } => row.IsGenericType ? "RowLine" : $"{row.Name}Line",
        _ => OpenApiOptions.CreateDefaultSchemaReferenceId(info),
    };

    private static Task DescribeSchemaAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        if (schema.Enum is { Count: > 0 } names)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum = [.. names.OfType<JsonNode>()];
        }

        // A member that is null is left out.
        foreach (var member in context.JsonTypeInfo.Properties.Where(member => member.IsGetNullable))
        {
            schema.Required?.Remove(member.Name);
        }
        return Task.CompletedTask;
    }

    private static Task DescribeDocumentAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext _, CancellationToken stop)
    {
        document.Info.Title = "Wend";
        document.Info.Version = typeof(OpenApiDescription).Assembly.GetName().Version!.ToString(3);
        document.Tags?.Clear();
        document.Components?.Schemas?.Remove(nameof(Stream));

        // Relative to the document, so that it also holds behind a proxy's prefix.
        document.Servers = [new OpenApiServer { Url = ".." }];
        document.AddComponent<IOpenApiSecurityScheme>(
            Bearer, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = Bearer });
        foreach (var operation in document.Paths.Where(path => path.Key.StartsWith("/v1/", StringComparison.Ordinal))
            .SelectMany(path => path.Value.Operations!.Values))
        {
            // The empty choice is for a server that has no token.
            operation.Security = [new() { [new OpenApiSecuritySchemeReference(Bearer, document)] = [] }, []];
        }
        return Task.CompletedTask;
    }

    private static Task DescribeOperationAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken stop)
    {
        var (path, metadata) = (context.Description.RelativePath!, context.Description.ActionDescriptor.EndpointMetadata);
        var parameters = operation.Parameters ??= [];
        foreach (var list in parameters.OfType<OpenApiParameter>().Where(parameter => parameter.In == ParameterLocation.Query))
        {
            // The framework takes a list that may be empty for one that is required.
            list.Required = list.Name == "view";
        }
        if (path.Contains("name}", StringComparison.Ordinal))
        {
            parameters.Insert(0, TextParameter(Rerouting.NameParameter, ParameterLocation.Path));
        }
        string[] headers = [.. metadata.OfType<Honoured>().SelectMany(honoured => honoured.Headers)];
        foreach (var header in headers) parameters.Add(TextParameter(header, ParameterLocation.Header));

        // A route takes any media type, but a client must be told to send one.
        operation.RequestBody?.Content?.Remove("*/*");
        operation.Tags?.Clear();

        // Generators know a body for raw bytes only if its schema is written in place.
        var responses = operation.Responses!;
        var bodies = responses.Values.Select(response => response.Content).Append(operation.RequestBody?.Content);
        foreach (var (type, body) in bodies.Where(content => content is not null).SelectMany(content => content!))
        {
            if (RawTypes.Contains(type)) body.Schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" };
        }
        if (context.Description.HttpMethod == HttpMethods.Get && headers.Contains(HeaderNames.IfNoneMatch))
        {
            responses["304"] = new OpenApiResponse { Description = "It has not changed." };
        }
        var refusals = path.StartsWith("v1/", StringComparison.Ordinal) ? Refusals : Refusals[^1..];
        foreach (var (status, meaning) in refusals)
        {
            var problem = new OpenApiMediaType { Schema = new OpenApiSchemaReference(Problem, context.Document) };
            responses[$"{status}"] = new OpenApiResponse
            {
                Description = meaning,
                Content = new Dictionary<string, OpenApiMediaType> { [Failures.MediaType] = problem },
            };
        }
        return Task.CompletedTask;
    }

    private static OpenApiParameter TextParameter(string name, ParameterLocation place) => new()
    {
        Name = name,
        In = place,
        Required = place == ParameterLocation.Path,
        Schema = new OpenApiSchema { Type = JsonSchemaType.String },
    };
}
