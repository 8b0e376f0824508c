# Nangate45 (FreePDK45), typical corner. Ridgeline provisions its Liberty and LEF files.
liberty: stdcells.lib
buffer: BUF_X2
# Clock buffers are for the clock tree; the largest drivers cost more area than they win time.
dont_use: [CLKBUF_*, '*_X16', '*_X32']
memory_scale: { area: 1, delay: 1, energy: 1, leakage: 1 }
# Fitted to layouts of our own designs.
clock_tree: { ff: 80, ff_per_pin: 1.75, ff_per_macro: 110, slew_ns: 0.013 }
layout:
  lef: [rtk-tech.lef, stdcells.lef]
  # No package ships these rules. They are used if RIDGELINE_PDKS holds them.
  extraction_rules: rcx_patterns.rules
  site: FreePDK45_38x28_10R_NP_162NW_34O
  tap: { cell: WELLTAP_X1, distance: 120 }
  clock_buffers: [BUF_X4]
  signal_layers: [metal2, metal10]
  pin_layers: { horizontal: metal5, vertical: metal6 }
  wire_layers: { signal: metal3, clock: metal5 }
  # The LEF's edge capacitance of this layer is a tenth of its neighbours'.
  wires:
    metal5: { ohm_per_um: 1.5, ff_per_um: 0.05 }
  power:
    power_pins: [VDD]
    ground_pins: [VSS]
    rails: [{ layer: metal1, width: 0.17 }]
    stripes:
      - { layer: metal4, width: 0.48, pitch: 56 }
      - { layer: metal7, width: 1.4, pitch: 30 }
