apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: wend
spec:
  maxUnavailable: 1
  # No member is ready while PostgreSQL is down, and the budget would then hold up every drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: wend }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: wend
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: wend }
  policyTypes: [Ingress]
  ingress:
    # The API, which needs the token, and the metrics: for this namespace, and for those that are labelled, such as
    # Prometheus's and an ingress controller's.
    - from:
        - podSelector: {}
        - namespaceSelector:
            matchLabels: { wend-access: "true" }
      ports: [{ port: api }]
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: wend }
      ports: [{ port: members }]
