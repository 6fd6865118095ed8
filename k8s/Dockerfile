# From the repository's root: docker build -f k8s/Dockerfile -t wend .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Wend.Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/runtime-deps:10.0
COPY --from=build /app /app
ENV PATH=/app:$PATH
USER 1654
EXPOSE 7700 7701
ENTRYPOINT ["/app/wend"]
