# SkyWater 130 nm, high-density cells, typical corner, as OpenROAD-flow-scripts names its files.
liberty: sky130hd_tt.lib
buffer: sky130_fd_sc_hd__buf_2
dont_use: ['*__probe*', '*__lpflow_*', '*__clkdlybuf*', '*__dly*', '*__macro_sparecell', '*__sdf*']
memory_scale: { area: 4.8, delay: 3.9, energy: 4.3, leakage: 0.0001 }
# Fitted to layouts of our own designs. The library's wire-load model has next to no capacitance.
wire_load: { ff: 0.45, ff_per_pin: 0.85 }
clock_tree: { ff: 0, ff_per_pin: 6.7, ff_per_macro: 240, slew_ns: 0.07 }
layout:
  lef: [sky130_fd_sc_hd.tlef, sky130_fd_sc_hd_merged.lef]
  extraction_rules: rcx_patterns.rules
  site: unithd
  tap: { cell: sky130_fd_sc_hd__tapvpwrvgnd_1, distance: 14 }
  clock_buffers: [sky130_fd_sc_hd__clkbuf_8]
  signal_layers: [met1, met5]
  pin_layers: { horizontal: met3, vertical: met2 }
  wire_layers: { signal: met2, clock: met3 }
  power:
    power_pins: [VPWR, VPB]
    ground_pins: [VGND, VNB]
    rails: [{ layer: met1, width: 0.48 }]
    stripes:
      - { layer: met4, width: 1.6, pitch: 28 }
      - { layer: met5, width: 1.6, pitch: 28 }
