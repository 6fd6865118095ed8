# Needs a PostgreSQL and three Secrets, which docs/kubernetes.md lists.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
images:
  # Add newName, for the registry that the image was pushed to.
  - { name: wend, newTag: 0.1.0 }
patches:
  - path: members.yaml
