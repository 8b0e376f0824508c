# yaml-language-server: $schema=sweep.schema.json
# Table 5 of the L-Mul report: both multipliers, whole and by stage, at the authors' clocks.
# docs/results/lmul-report.md sets the results beside theirs.
version: 1
name: float-units
design: float-unit
parameters:
  operation: [lmul, multiplier]
  format: [fp8e4m3, bf16, fp32]
  pipelined: [false, true]
  stage: [all, 2, 3, 4]
flow:
  depth: [synth, place]
  pdk: nangate45
  clock_ns: [0.75, 1.0, 1.5]
  synthesis: [area, speed]
exclude:
  # One clock for each format.
  - { format: fp8e4m3, clock_ns: [1.0, 1.5] }
  - { format: bf16, clock_ns: [0.75, 1.5] }
  - { format: fp32, clock_ns: [0.75, 1.0] }
  # Stages are those of the IEEE multiplier, without their registers.
  - { operation: lmul, stage: [2, 3, 4] }
  - { pipelined: true, stage: [2, 3, 4] }
  # These would take longer than all the rest together.
  - { operation: multiplier, depth: place, synthesis: speed }
objectives: [area_um2, delay_ns]
