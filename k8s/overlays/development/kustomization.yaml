# For a throw-away cluster: its own PostgreSQL, passwords that everyone knows, and no TLS.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  - postgres.yaml
images:
  - { name: wend, newTag: dev }
secretGenerator:
  - name: wend
    literals:
      - database-url=postgres://wend@wend-postgres/wend
      - database-password=development
      - token=development
patches:
  - target: { kind: StatefulSet, name: wend }
    patch: |-
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: --insecure }
