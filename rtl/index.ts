/** The public surface, `ridgeline/rtl`. What only Ridgeline's own code needs is in internal.ts. */

// Building
export { defineModule } from './build/builder.ts';
export type { Builder, ModuleOptions, RegisterOptions, Signal } from './build/builder.ts';
export { signed, type Shape } from './build/checks.ts';
export type { Branches } from './build/conditions.ts';
export type { Ram, Rom } from './build/memory.ts';
export { concat, mux, pack, select, type Value, type Wire } from './build/wire.ts';
export { RtlError } from './error.ts';
export type { Literal } from './ir/bits.ts';
export { addressWidth, type Module, type Port } from './ir/module.ts';
export { chop, matchBits, replaceBits } from './library/fields.ts';
export { arrayOf, struct, type Layout, type Parts } from './library/layout.ts';
export { demux, priorityMux, sparseMux } from './library/muxes.ts';

// Simulating
export { BitSlicedSimulator } from './engines/bit-sliced/bit-sliced.ts';
export { Interpreter } from './engines/interpreter.ts';
export type { Simulator } from './simulate/simulator.ts';
export { WordSimulator } from './engines/word/word-level.ts';
export { Testbench, type TestbenchOptions } from './testbench/testbench.ts';
export type { Trace, TracedSignal } from './testbench/trace.ts';
export { toVcd } from './testbench/vcd.ts';
export { renderWaves, type WaveOptions } from './testbench/waves.ts';

// Passes and estimates
export { estimateArea, fanOut, type AreaCosts, type AreaEstimate } from './analysis/area.ts';
export { netlistOf, type Net } from './analysis/netlist.ts';
export { estimateTiming, findPaths } from './analysis/timing.ts';
export type { DelayCosts, TimingEstimate, TimingPath } from './analysis/timing.ts';
export type { GateBasis } from './gates/nodes.ts';
export { flatten } from './ir/hierarchy.ts';
export { propagateConstants } from './passes/constants.ts';
export { removeDeadLogic } from './passes/dead-logic.ts';
export { lowerToGates } from './passes/gates.ts';
export { optimize } from './passes/optimize.ts';
export { shareSubexpressions } from './passes/subexpressions.ts';

// Export and import
export { toFirrtl } from './export/firrtl.ts';
export { toGraphviz, type GraphvizOptions } from './export/graphviz.ts';
export { fromBlif, type BlifOptions } from './import/blif.ts';
export { fromYosysJson, type Imported, type ImportOptions } from './import/yosys.ts';
export { toVerilog, type VerilogOptions } from './verilog/export.ts';
export { toVerilogTestbench, type VerilogTestbenchOptions } from './verilog/testbench.ts';

// Circuits
export { carryLookaheadAdd, carrySaveSum, fullAdd, halfAdd } from './library/adders.ts';
export { koggeStoneAdd, rippleAdd, type Adder, type SumAndCarry } from './library/adders.ts';
export { aesCore, aesDecrypt, aesEncrypt } from './library/aes.ts';
export { divide } from './library/divide.ts';
export { Matrix, type Axis } from './library/matrix.ts';
export { wallaceMultiply } from './library/multipliers.ts';
export { sequentialMultiplier } from './library/sequential.ts';
export { barrelShift, type ShiftOptions } from './library/shifter.ts';
export { daddaReduce, fusedMultiplyAdd, sumOfProducts, treeMultiply } from './library/trees.ts';
export { treeSum, wallaceReduce } from './library/trees.ts';
export type { Columns, Reducer, TreeOptions } from './library/trees.ts';
