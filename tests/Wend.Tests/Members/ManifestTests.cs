using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using Wend.Client;

namespace Wend.Tests.Members;

/// <summary>The manifests of <c>k8s/</c>, with real processes on loopback in place of pods.</summary>
[Collection(nameof(ClusterOfProcesses))]
public partial class ManifestTests
{
    private static readonly string[] PodAddresses = ["127.0.77.1", "127.0.77.2", "127.0.77.3"];

    [Theory]
    [InlineData("development")]
    [InlineData("production")]
    public async Task The_rendered_arguments_and_variables_make_a_cluster_that_passes_its_probes(string overlay)
    {
        var objects = await RenderAsync(overlay);
        var members = objects.OfType<V1StatefulSet>().Single(set => set.Name() == "wend").Spec;
        var container = Assert.Single(members.Template.Spec.Containers);
        AssertWiredTogether(objects, members, container);

        using var store = new TestStore("postgres");
        using var authority = new Authority(PodAddresses);
        using var http = ClientThatTrusts(authority);
        var secrets = objects.OfType<V1Secret>()
            .SingleOrDefault()?.Data.ToDictionary(pair => pair.Key, pair => Encoding.UTF8.GetString(pair.Value))
            ?? new() { ["database-password"] = "any", ["token"] = "secret" };
        secrets["database-url"] = store.Location;
        var mounts = container.VolumeMounts.Where(
            mount => members.Template.Spec.Volumes.Single(volume => volume.Name == mount.Name).Secret is not null);
        ServerProcess[] pods =
        [
            .. PodAddresses.Take(members.Replicas!.Value).Select(address => StartPod(container, variable => variable switch
            {
                { ValueFrom.FieldRef.FieldPath: "status.podIP" } or { Value: "0.0.0.0" } => address,
                { ValueFrom.SecretKeyRef: { } secret } => secrets[secret.Key],
                _ when variable.Value == members.ServiceName => PodAddresses[0],
                _ when mounts.Any(mount => mount.MountPath == variable.Value) => authority.Folder,
                _ => variable.Value,
            })),
        ];
        try
        {
            await Task.WhenAll(pods.Select(pod => pod.ReadyAsync()));
            V1Probe[] probes = [container.StartupProbe, container.LivenessProbe, container.ReadinessProbe];
            foreach (var url in PodAddresses.SelectMany(
                address => probes.Select(probe => UrlOf(container, probe.HttpGet, address))))
            {
                await DatabaseShorthand.EventuallyAsync(async () => (await http.GetAsync(url)).IsSuccessStatusCode);
            }

            var cluster = new Uri(UrlOf(container, container.ReadinessProbe.HttpGet, PodAddresses[1]), "/v1/cluster");
            Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync(cluster, Repository.Cancellation)).StatusCode);
            http.DefaultRequestHeaders.Authorization = new("Bearer", secrets["token"]);
            string[] expected =
            [
                .. PodAddresses.Select(
                    address => $"{address}:{container.Ports.Single(port => port.Name == "members").ContainerPort}"),
            ];
            await DatabaseShorthand.EventuallyAsync(async () =>
                (await http.GetFromJsonAsync<ClusterInfo>(cluster))!.Members.Select(member => member.Address)
                    .SequenceEqual(expected));
            using var content = new StringContent("1");
            (await http.PutAsync(new Uri(cluster, "sources/a.json"), content, Repository.Cancellation)).EnsureSuccessStatusCode();
        }
        finally
        {
            foreach (var pod in pods) await pod.DisposeAsync();
        }

        await using var cold = await Postgres.OpenAfterCrashAsync(store.Location);
        Assert.Equal(["1"], await cold.AskAsync("()"));
    }

    /// <summary>Fails on any field that the Kubernetes API does not have.</summary>
    private static async Task<List<object>> RenderAsync(string overlay)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Assert.SkipUnless(path.Any(folder => File.Exists(Path.Join(folder, "kubectl"))), "needs kubectl");
        var start = new ProcessStartInfo("kubectl", ["kustomize", Path.Join(Repository.Root, "k8s", "overlays", overlay)])
        {
            RedirectStandardOutput = true,
        };

        // So that kubectl knows of no cluster.
        start.Environment["KUBECONFIG"] = "/dev/null";
        using var kubectl = Process.Start(start)!;
        var yaml = await kubectl.StandardOutput.ReadToEndAsync();
        await kubectl.WaitForExitAsync();
        Assert.Equal(0, kubectl.ExitCode);
        return KubernetesYaml.LoadAllFromString(yaml, strict: true);
    }

    private static void AssertWiredTogether(List<object> objects, V1StatefulSetSpec members, V1Container container)
    {
        var labels = members.Template.Metadata.Labels;
        var services = objects.OfType<V1Service>().Where(service => service.Spec.Selector.SequenceEqual(labels))
            .ToDictionary(service => service.Name());
        Assert.Equal("None", services[members.ServiceName].Spec.ClusterIP);
        Assert.Equal(
            container.Ports.Select(port => port.Name),
            services.Values.Select(service => service.Spec.Ports.Single().TargetPort.Value));
        Assert.Equal(labels, Assert.Single(objects.OfType<V1PodDisruptionBudget>()).Spec.Selector.MatchLabels);
        Assert.Equal(labels, Assert.Single(objects.OfType<V1NetworkPolicy>()).Spec.PodSelector.MatchLabels);
        Assert.All(
            members.Template.Spec.TopologySpreadConstraints, spread => Assert.Equal(labels, spread.LabelSelector.MatchLabels));
    }

    private static ServerProcess StartPod(V1Container container, Func<V1EnvVar, string> valueOf)
    {
        var variables = container.Env.ToDictionary(variable => variable.Name, valueOf);
        return new ServerProcess(
            container.Args.Select(argument => Variable().Replace(argument, use => variables[use.Groups[1].Value])), variables);
    }

    private static Uri UrlOf(V1Container container, V1HTTPGetAction probe, string address)
    {
        var port = container.Ports.Single(port => port.Name == probe.Port.Value);
        return new($"{probe.Scheme ?? "http"}://{address}:{port.ContainerPort}{probe.Path}");
    }

    private static HttpClient ClientThatTrusts(Authority authority)
    {
        var policy =
            new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.Add(authority.Certificate);
        return new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = policy } });
    }

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Variable();
}
