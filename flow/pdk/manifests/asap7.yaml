# ASAP7, 7.5-track regular-threshold cells, typical corner, as OpenROAD-flow-scripts names its files.
liberty:
  - asap7sc7p5t_AO_RVT_TT_nldm_211120.lib
  - asap7sc7p5t_INVBUF_RVT_TT_nldm_220122.lib
  - asap7sc7p5t_OA_RVT_TT_nldm_211120.lib
  - asap7sc7p5t_SEQ_RVT_TT_nldm_220123.lib
  - asap7sc7p5t_SIMPLE_RVT_TT_nldm_211120.lib
buffer: BUFx2_ASAP7_75t_R
# The fractional drive strengths are too weak for real wires.
dont_use: ['*x1p*_ASAP7*', '*xp*_ASAP7*', SDF*, HB*]
memory_scale: { area: 0.089, delay: 0.61, energy: 0.18, leakage: 0.0045 }
# Fitted to layouts of our own designs. The library has no wire-load model.
wire_load: { ff: 0.08, ff_per_pin: 0.15 }
clock_tree: { ff: 0, ff_per_pin: 0.95, ff_per_macro: 90, slew_ns: 0.028 }
layout:
  lef: [asap7_tech_1x_201209.lef, asap7sc7p5t_28_R_1x_220121a.lef]
  extraction_rules: rcx_patterns.rules
  site: asap7sc7p5t
  tap: { cell: TAPCELL_ASAP7_75t_R, distance: 25 }
  clock_buffers: [BUFx4_ASAP7_75t_R]
  signal_layers: [M2, M7]
  pin_layers: { horizontal: M4, vertical: M5 }
  wire_layers: { signal: M3, clock: M5 }
  # The LEF has none. These are the figures of OpenROAD-flow-scripts, rounded.
  wires:
    M2: { ohm_per_um: 30, ff_per_um: 0.18 }
    M3: { ohm_per_um: 31, ff_per_um: 0.15 }
    M4: { ohm_per_um: 18, ff_per_um: 0.19 }
    M5: { ohm_per_um: 19, ff_per_um: 0.17 }
    M6: { ohm_per_um: 12, ff_per_um: 0.18 }
    M7: { ohm_per_um: 13, ff_per_um: 0.15 }
  power:
    power_pins: [VDD]
    ground_pins: [VSS]
    rails: [{ layer: M1, width: 0.018 }, { layer: M2, width: 0.018 }]
    stripes:
      - { layer: M5, width: 0.12, pitch: 5.4 }
      - { layer: M6, width: 0.288, pitch: 5.4 }
