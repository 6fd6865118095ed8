apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: wend
spec:
  maxUnavailable: 1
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
    # The API is open to the namespace, and needs the token.
    - from: [{ podSelector: {} }]
      ports: [{ port: api }]
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: wend }
      ports: [{ port: members }]
