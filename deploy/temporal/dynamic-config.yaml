# Sweeps share a task queue in turn, so that a large one does not starve a small one.
matching.enableFairness:
  - value: true
