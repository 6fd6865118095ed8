namespace Wend.Tests.Platforms;

/// <summary>The manifests of <c>k8s/</c> and the manual's advice, on a real control plane. The tests play the kubelet.</summary>
public sealed class KubernetesTests : IDisposable
{
    private const string Pods = "/api/v1/namespaces/shop/pods";

    private static readonly string[] Members = ["wend-0", "wend-1", "wend-2"];

    private readonly ControlPlane _plane = new();

    private static string Manual => File.ReadAllText(Path.Join(Repository.Root, "docs", "kubernetes.md"));

    [Theory(Explicit = true)]
    [InlineData("development", "wend-0 wend-1 wend-2 wend-postgres-0")]
    [InlineData("production", "wend-0 wend-1 wend-2")]
    public async Task An_overlay_applies_to_a_restricted_namespace_with_no_warning_and_every_pod_is_made(string name, string pods)
    {
        await InstallAsync(name);

        await _plane.UntilAsync(made => made == pods, "get", "pods", "--output=jsonpath={.items[*].metadata.name}");
        await ApplyOverlayAsync(name);
        var unconfined = await _plane.TryKubectlAsync("run", "unconfined", "--image=wend");
        Assert.Contains("violates PodSecurity", unconfined.Errors);
    }

    [Fact(Explicit = true)]
    public async Task The_budget_lets_one_ready_member_go_at_a_time_and_any_that_is_not_ready()
    {
        await InstallAsync("production");
        await SetReadinessAsync(Members, isReady: true);

        Assert.Equal("", await EvictAsync("wend-0"));
        Assert.Contains("disruption budget", await EvictAsync("wend-1"));

        // As when PostgreSQL is down.
        await SetReadinessAsync(Members[1..], isReady: false);
        Assert.Equal("", await EvictAsync("wend-1"));
        Assert.Equal("", await EvictAsync("wend-2"));
    }

    [Fact(Explicit = true)]
    public async Task A_lost_nodes_pod_is_replaced_once_the_node_is_tainted_as_the_manual_says()
    {
        await InstallAsync("production");
        await _plane.ApplyAsync("apiVersion: v1\nkind: Node\nmetadata: { name: node-7 }");
        var bound = await _plane.PostAsync($"{Pods}/wend-1/binding", """
            {"apiVersion": "v1", "kind": "Binding", "metadata": {"name": "wend-1"}, "target": {"name": "node-7"}}
            """);
        Assert.Equal("", bound.Errors);
        string[] nodeOfPod = ["get", "pod", "wend-1", "--output=jsonpath={.spec.nodeName}"];

        // No kubelet confirms the deletion, so the pod stays and keeps its name.
        await _plane.KubectlAsync("delete", "pod", "wend-1", "--wait=false");
        Assert.Equal("node-7", await _plane.KubectlAsync(nodeOfPod));

        await _plane.KubectlAsync(CommandOfManual("taint node"));
        await _plane.UntilAsync(node => node.Length == 0, nodeOfPod);
    }

    [Fact(Explicit = true)]
    public async Task The_network_policy_selects_the_namespaces_that_the_manual_labels()
    {
        await InstallAsync("production");
        foreach (var name in (string[])["monitoring", "ingress", "other"]) await _plane.KubectlAsync("create", "namespace", name);

        await _plane.KubectlAsync(CommandOfManual("label namespace monitoring"));
        await _plane.ApplyAsync(Manual.Split("```yaml\n")[1..].Select(block => block.Split("```")[0])
            .Single(block => block.Contains("kind: Ingress", StringComparison.Ordinal)));

        const string Selector = "{{range (index (index .spec.ingress 0).from 1).namespaceSelector}}"
            + "{{range $label, $value := .}}{{$label}}={{$value}}{{end}}{{end}}";
        var selector = await _plane.KubectlAsync("get", "networkpolicy", "wend", $"--template={Selector}");
        Assert.Equal(
            "namespace/ingress\nnamespace/monitoring",
            await _plane.KubectlAsync("get", "namespaces", $"--selector={selector}", "--output=name"));
    }

    public void Dispose() => _plane.Dispose();

    private static string[] CommandOfManual(string start) =>
        Manual.Split('\n').Single(line => line.StartsWith($"kubectl {start}", StringComparison.Ordinal)).Split(' ')[1..];

    private async Task InstallAsync(string overlay)
    {
        await _plane.StartAsync();
        await ApplyOverlayAsync(overlay);
        await _plane.UntilAsync(_ => true, ["get", "pods", .. Members]);
    }

    private Task<string> ApplyOverlayAsync(string name) =>
        _plane.KubectlAsync("apply", "--validate=strict", "--warnings-as-errors", "--kustomize", Overlay.FolderOf(name));

    /// <summary>Returns once the budget has counted the change.</summary>
    private async Task SetReadinessAsync(string[] pods, bool isReady)
    {
        var status = $$$"""{"status": {"phase": "Running", "conditions": [{"type": "Ready", "status": "{{{isReady}}}"}]}}""";
        await _plane.KubectlAsync(["patch", "pods", .. pods, "--subresource=status", "--patch", status]);
        await _plane.UntilAsync(
            healthy => healthy == $"{(isReady ? pods.Length : 0)}",
            "get", "poddisruptionbudget", "wend", "--output=jsonpath={.status.currentHealthy}");
    }

    /// <summary>Asks as a drain does, and returns the refusal, if any.</summary>
    private async Task<string> EvictAsync(string pod)
    {
        var eviction = $$$"""{"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": "{{{pod}}}"}}""";
        return (await _plane.PostAsync($"{Pods}/{pod}/eviction", eviction)).Errors;
    }
}
