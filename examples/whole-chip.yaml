# yaml-language-server: $schema=sweep.schema.json
# What should a chip spend its area on, once DRAM counts: the multiplier, the array or a buffer?
version: 1
name: whole-chip
design: systolic
parameters:
  size: [4, 8]
  multiplier: [ieee, lmul, int8]
  buffer_kib: [0, 128]
  overlap: true
  bandwidth: 8
workload:
  model: mnist-mlp
  dataset: mnist
  samples: 1024
flow:
  depth: synth
  pdk: nangate45
objectives: [error, area_um2, latency_us, total_energy_uj]
constraints: [accuracy >= 0.97]
