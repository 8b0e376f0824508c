/** What Ridgeline's own families and workers need beyond index.ts. It can change in any release. */
export { fromPlanes, toPlanes, toWordPlanes } from './simulate/planes.ts';
export { Simulator } from './simulate/simulator.ts';
export { ToggleCounter, type Activity } from './simulate/toggles.ts';
export { toVerilogModules } from './verilog/export.ts';
export { engineSetting, takeEnginesUsed } from './engines/native/choice.ts';
export { bitSlicedEngine, type Engine, type EngineOptions } from './simulate/engine.ts';
export { playAll, simulatorPlayers } from './simulate/playback.ts';
export type { Capture, Feed, Pass, StimulusChunk } from './simulate/playback.ts';
export {
  instantiate,
  link,
  vectorBytes,
  WasmFunction,
  type Opcode,
} from './engines/wasm/binary.ts';
