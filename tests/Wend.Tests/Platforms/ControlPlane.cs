using System.Collections.Concurrent;
using System.Diagnostics;

namespace Wend.Tests.Platforms;

/// <summary>
/// A real etcd, API server and controller manager on loopback. With no scheduler or kubelet, a pod is made but never runs.
/// </summary>
internal sealed class ControlPlane : IDisposable
{
    private readonly Scratch _home = new();
    private readonly Authority _authority = new();
    private readonly List<Process> _servers = [];
    private readonly ConcurrentQueue<string> _log = [];

    public async Task StartAsync()
    {
        var (client, peer) = ($"http://127.0.0.1:{ServerProcess.FreePort()}", $"http://127.0.0.1:{ServerProcess.FreePort()}");
        var (port, token) = (ServerProcess.FreePort(), $"{Guid.NewGuid()}");
        var (certificate, key) = (Path.Join(_authority.Folder, "tls.crt"), Path.Join(_authority.Folder, "tls.key"));
        _home.Write("tokens.csv", $"{token},admin,admin,system:masters\n");
        _home.Write("kubeconfig", $$"""
            apiVersion: v1
            kind: Config
            clusters:
              - name: own
                cluster: { server: "https://127.0.0.1:{{port}}", certificate-authority: "{{_authority.Folder}}/ca.crt" }
            users: [{ name: admin, user: { token: "{{token}}" } }]
            contexts: [{ name: own, context: { cluster: own, user: admin, namespace: shop } }]
            current-context: own
            """);

        Launch(
            "etcd", "--data-dir=etcd", $"--listen-client-urls={client}", $"--advertise-client-urls={client}",
            $"--listen-peer-urls={peer}", $"--initial-advertise-peer-urls={peer}", $"--initial-cluster=default={peer}");
        Launch(
            "kube-apiserver", $"--etcd-servers={client}", "--bind-address=127.0.0.1", $"--secure-port={port}",
            "--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.96.0.0/24",
            $"--tls-cert-file={certificate}", $"--tls-private-key-file={key}", "--token-auth-file=tokens.csv",
            "--authorization-mode=RBAC", "--service-account-issuer=wend-tests", $"--service-account-key-file={key}",
            $"--service-account-signing-key-file={key}");
        await UntilAsync(answer => answer == "ok", "get", "--raw=/readyz");
        Launch(
            "kube-controller-manager", "--kubeconfig=kubeconfig", "--secure-port=0", "--leader-elect=false",
            "--controllers=serviceaccount,statefulset,disruption,podgc,taint-eviction-controller");

        await KubectlAsync("create", "namespace", "shop");
        await KubectlAsync(
            "label", "namespace", "shop",
            "pod-security.kubernetes.io/enforce=restricted", "pod-security.kubernetes.io/warn=restricted");
        await UntilAsync(name => name == "serviceaccount/default", "get", "serviceaccounts", "--output=name");
    }

    /// <summary>Runs kubectl in the namespace <c>shop</c>, which enforces the restricted pod standard.</summary>
    public Task<(int Status, string Output, string Errors)> TryKubectlAsync(params string[] arguments) =>
        IsolatedProgram.RunAsync("kubectl", _home, ["--kubeconfig=kubeconfig", "--request-timeout=30s", .. arguments]);

    /// <summary>It must succeed, with no warning.</summary>
    public async Task<string> KubectlAsync(params string[] arguments)
    {
        var (status, output, errors) = await TryKubectlAsync(arguments);
        Assert.True(status == 0 && errors.Length == 0, $"kubectl {string.Join(' ', arguments)}\n{errors}");
        return output.Trim();
    }

    /// <summary>Repeats kubectl until it prints what is awaited.</summary>
    public async Task UntilAsync(Func<string, bool> isAwaited, params string[] arguments)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var (status, output, errors) = await TryKubectlAsync(arguments);
            if (status == 0 && isAwaited(output.Trim())) return;
            if (waited.Elapsed > TimeSpan.FromMinutes(2) || _servers.Exists(server => server.HasExited))
            {
                Assert.Fail($"kubectl {string.Join(' ', arguments)}\n{output}{errors}\n{string.Join('\n', _log.TakeLast(20))}");
            }
            await Task.Delay(500);
        }
    }

    /// <summary>Sends an object to a path of the API.</summary>
    public Task<(int Status, string Output, string Errors)> PostAsync(string path, string json) =>
        TryKubectlAsync("create", $"--raw={path}", "--filename", _home.Write("posted.json", json));

    public Task<string> ApplyAsync(string yaml) =>
        KubectlAsync("apply", "--validate=strict", "--filename", _home.Write("applied.yaml", yaml));

    public void Dispose()
    {
        foreach (var server in Enumerable.Reverse(_servers))
        {
            server.Kill();
            server.WaitForExit();
            server.Dispose();
        }
        _authority.Dispose();
        _home.Dispose();
    }

    private void Launch(string name, params string[] arguments)
    {
        var server = IsolatedProgram.Start(name, _home, arguments);
        _servers.Add(server);
        server.ErrorDataReceived += (_, line) => _log.Enqueue($"{name}: {line.Data}");
        server.BeginErrorReadLine();
        server.BeginOutputReadLine();
    }
}
