# Ridgeline's own parts, for a Postgres and a Temporal that you already run. See docs/guides/cluster.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - api.yaml
  - workers.yaml
images:
  - name: ridgeline
    newName: registry.example.com/ridgeline
    newTag: 0.1.0
configMapGenerator:
  - name: ridgeline
    literals:
      - TEMPORAL_ADDRESS=temporal-frontend.temporal:7233
      - TEMPORAL_NAMESPACE=default
