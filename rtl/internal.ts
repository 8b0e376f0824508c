/** What Ridgeline's own families and workers need beyond index.ts. It can change in any release. */
export { fromPlanes, toPlanes } from './simulate/planes.ts';
export { Simulator } from './simulate/simulator.ts';
export { ToggleCounter, type Activity } from './simulate/toggles.ts';
export { toVerilogModules } from './verilog/export.ts';
