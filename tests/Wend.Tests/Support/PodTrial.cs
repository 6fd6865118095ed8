using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using k8s.Models;
using Wend.Client;

namespace Wend.Tests.Support;

/// <summary>Tries real processes in place of an overlay's pods, as a kubelet, Prometheus and a client would.</summary>
internal static class PodTrial
{
    /// <summary>Starts a pod at each address, sees them make a cluster, writes the document <c>1</c>, and kills them.</summary>
    public static async Task RunAsync(Overlay overlay, string[] addresses, Authority authority, Func<string, ServerProcess> start)
    {
        Assert.Equal(overlay.Members.Replicas, addresses.Length);
        using var http = ClientThatTrusts(authority);
        var pods = Array.ConvertAll(addresses, address => start(address));
        try
        {
            await Task.WhenAll(pods.Select(pod => pod.ReadyAsync()));
            foreach (var url in addresses.SelectMany(address => ProbesOf(overlay, address).Append(MetricsOf(overlay, address))))
            {
                await DatabaseShorthand.EventuallyAsync(async () => (await http.GetAsync(url)).IsSuccessStatusCode);
            }

            var cluster = new Uri(ProbesOf(overlay, addresses[1]).First(), "/v1/cluster");
            Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync(cluster)).StatusCode);
            http.DefaultRequestHeaders.Authorization = new("Bearer", overlay.Secrets["token"]);
            var expected = addresses.Select(address => $"{new IPEndPoint(IPAddress.Parse(address), overlay.PortOf("members"))}");
            await DatabaseShorthand.EventuallyAsync(async () =>
                (await http.GetFromJsonAsync<ClusterInfo>(cluster))!.Members.Select(member => member.Address)
                    .SequenceEqual(expected));
            using var content = new StringContent("1");
            (await http.PutAsync(new Uri(cluster, "sources/a.json"), content)).EnsureSuccessStatusCode();
        }
        finally
        {
            foreach (var pod in pods)
            {
                await pod.DisposeAsync();
                TestContext.Current.TestOutputHelper!.WriteLine($"{pod.Log}\n----");
            }
        }
    }

    private static IEnumerable<Uri> ProbesOf(Overlay overlay, string address)
    {
        V1Probe[] probes = [overlay.Container.StartupProbe, overlay.Container.LivenessProbe, overlay.Container.ReadinessProbe];
        return probes.Select(probe => probe.HttpGet)
            .Select(get => new UriBuilder(get.Scheme ?? "http", address, overlay.PortOf(get.Port.Value), get.Path).Uri);
    }

    private static Uri MetricsOf(Overlay overlay, string address)
    {
        var annotations = overlay.Members.Template.Metadata.Annotations;
        var scheme = annotations.TryGetValue("prometheus.io/scheme", out var given) ? given : "http";
        return new($"{scheme}://{new UriBuilder(scheme, address).Host}:{annotations["prometheus.io/port"]}/metrics");
    }

    private static HttpClient ClientThatTrusts(Authority authority)
    {
        var policy =
            new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.Add(authority.Certificate);
        return new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = policy } });
    }
}
