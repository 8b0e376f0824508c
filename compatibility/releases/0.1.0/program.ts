// Uses every export as this release typed it. It is recorded: never edit it.
import type { z } from 'zod';
import * as ridgeline from 'ridgeline';
import * as rtl from 'ridgeline/rtl';
interface Design0<Parameters extends z.ZodObject = z.ZodObject, Settings extends z.ZodObject = z.ZodObject, Inputs extends string = string, Outputs extends string = string, Metric extends ("accuracy" | "accuracy_low" | "accuracy_high" | "float_accuracy" | "agreement" | "error" | "mean_relative_error" | "worst_relative_error" | "mismatches" | "non_finite" | "overflows" | "compliance" | "iterations" | "timed_cycles" | "cycles" | "utilisation" | "io_bytes" | "area_um2" | "macro_area_um2" | "cells" | "delay_ns" | "slack_ns" | "power_mw" | "macro_power_mw" | "leakage_mw" | "annotated_nets" | "target_ns" | "die_area_um2" | "wirelength_um" | "drc_violations" | "latency_us" | "energy_uj") = ("accuracy" | "accuracy_low" | "accuracy_high" | "float_accuracy" | "agreement" | "error" | "mean_relative_error" | "worst_relative_error" | "mismatches" | "non_finite" | "overflows" | "compliance" | "iterations" | "timed_cycles" | "cycles" | "utilisation" | "io_bytes" | "area_um2" | "macro_area_um2" | "cells" | "delay_ns" | "slack_ns" | "power_mw" | "macro_power_mw" | "leakage_mw" | "annotated_nets" | "target_ns" | "die_area_um2" | "wirelength_um" | "drc_violations" | "latency_us" | "energy_uj")>  { name: string; summary?: string; parameters: Parameters; generate(parameters: z.output<Parameters>): rtl.Module<Inputs, Outputs>; workload?: {
        
        settings?: Settings;
        
        metrics?: readonly Metric[];
        
        run(chip: ridgeline.Chip<Inputs, Outputs>, parameters: z.output<Parameters>, settings: z.output<Settings>): Partial<Record<NoInfer<Metric>, number>> | undefined;
    }; objectives?: readonly ("accuracy" | "accuracy_low" | "accuracy_high" | "float_accuracy" | "agreement" | "error" | "mean_relative_error" | "worst_relative_error" | "mismatches" | "non_finite" | "overflows" | "compliance" | "iterations" | "timed_cycles" | "cycles" | "utilisation" | "io_bytes" | "area_um2" | "macro_area_um2" | "cells" | "delay_ns" | "slack_ns" | "power_mw" | "macro_power_mw" | "leakage_mw" | "annotated_nets" | "target_ns" | "die_area_um2" | "wirelength_um" | "drc_violations" | "latency_us" | "energy_uj")[]; }
interface ModuleOptions1  { keep?: boolean; }
interface RegisterOptions2  { reset?: rtl.Literal; enable?: rtl.Value; }
type Shape3 = number | {
    readonly width: number;
    readonly signed: boolean;
};
type Value4 = rtl.Wire | rtl.Literal;
type Literal5 = number | bigint | boolean;
interface Draft6<Inputs extends string = string, Outputs extends string = string>  { readonly name: string; readonly keep: boolean; readonly inputs: readonly rtl.Port<Inputs>[]; readonly outputs: readonly Output29<Outputs>[]; }
type Letters7<Pattern extends string, Found extends string = never> = string extends Pattern ? string : Pattern extends `${infer First}${infer Rest}` ? Letters7<Rest, First extends '0' | '1' | '?' | '_' | ' ' ? Found : Found | First> : Found;
type Fields8 = Record<string, rtl.Shape> | readonly rtl.Shape[];
type Parts9<Of, Leaf, Whole = never> = Of extends rtl.Layout<infer Inner> ? {
    [Key in keyof Inner]: rtl.Parts<Inner[Key], Leaf, Whole> | Whole;
} : Leaf;
interface Ports10<Inputs extends string = string, Outputs extends string = string>  { readonly name: string; readonly inputs: readonly rtl.Port<Inputs>[]; readonly outputs: readonly rtl.Port<Outputs>[]; }
type Columns11<Name extends string, Item> = Partial<Record<Name, readonly Item[]>>;
interface TestbenchOptions12  { engine?: new (top: rtl.Module) => rtl.Simulator; watch?: readonly string[] | 'all'; }
interface Load13  { readonly cycle: number; readonly name: string; readonly address?: number; readonly value: bigint; }
interface WaveOptions14  { signals?: readonly string[]; from?: number; to?: number; radix?: 2 | 8 | 10 | 16; labels?: Record<string, Record<number, string>>; ascii?: boolean; columns?: number; }
interface GateCosts15  { and: number; xor: number; mux: number; }
interface DelayCosts16 extends GateCosts15 { clockToOutput: number; setup: number; }
type GateBasis17 = 'simple' | 'aig' | 'nand';
interface GraphvizOptions18  { flat?: boolean; notes?: ReadonlyMap<string, string | number>; }
interface BlifOptions19 extends rtl.ImportOptions { mergeVectors?: boolean; }
interface ImportOptions20  { top?: string; clock?: string; }
interface VerilogOptions21  { reset?: 'sync' | 'async' | 'none'; }
interface VerilogTestbenchOptions22 extends rtl.VerilogOptions { vcd?: string; }
type Adder23 = (a: rtl.Wire, b: rtl.Wire) => rtl.Wire;
type Axis24 = 'rows' | 'columns';
interface ShiftOptions25  { left: rtl.Value; fill?: rtl.Value | 'rotate'; }
type Columns26 = readonly (readonly rtl.Wire[])[];
type Reducer27 = (columns: rtl.Columns) => rtl.Columns;
interface TreeOptions28  { reducer?: rtl.Reducer; finalAdd?: rtl.Adder; width?: number; }
interface Output29<Name extends string = string> extends rtl.Port<Name> {  }
ridgeline.z;
(value: ridgeline.Chip) => value;
<Inputs extends string = string, Outputs extends string = string>(self: ridgeline.Chip<Inputs, Outputs>): Pick<rtl.Simulator<Inputs, Outputs>, 'poke' | 'peek' | 'step' | 'cycles'> => self;
<Parameters extends z.ZodObject, Settings extends z.ZodObject, Inputs extends string, Outputs extends string, Metric extends ("accuracy" | "accuracy_low" | "accuracy_high" | "float_accuracy" | "agreement" | "error" | "mean_relative_error" | "worst_relative_error" | "mismatches" | "non_finite" | "overflows" | "compliance" | "iterations" | "timed_cycles" | "cycles" | "utilisation" | "io_bytes" | "area_um2" | "macro_area_um2" | "cells" | "delay_ns" | "slack_ns" | "power_mw" | "macro_power_mw" | "leakage_mw" | "annotated_nets" | "target_ns" | "die_area_um2" | "wirelength_um" | "drc_violations" | "latency_us" | "energy_uj") = never>(design: ridgeline.Design<Parameters, Settings, Inputs, Outputs, Metric>): typeof design => ridgeline.defineDesign<Parameters, Settings, Inputs, Outputs, Metric>({ name: design.name, summary: design.summary, parameters: design.parameters, generate: design.generate, workload: design.workload && { settings: design.workload.settings, metrics: design.workload.metrics, run: design.workload.run }, objectives: design.objectives });
(value: ridgeline.Design) => value;
<Parameters extends z.ZodObject = z.ZodObject, Settings extends z.ZodObject = z.ZodObject, Inputs extends string = string, Outputs extends string = string, Metric extends ("accuracy" | "accuracy_low" | "accuracy_high" | "float_accuracy" | "agreement" | "error" | "mean_relative_error" | "worst_relative_error" | "mismatches" | "non_finite" | "overflows" | "compliance" | "iterations" | "timed_cycles" | "cycles" | "utilisation" | "io_bytes" | "area_um2" | "macro_area_um2" | "cells" | "delay_ns" | "slack_ns" | "power_mw" | "macro_power_mw" | "leakage_mw" | "annotated_nets" | "target_ns" | "die_area_um2" | "wirelength_um" | "drc_violations" | "latency_us" | "energy_uj") = ("accuracy" | "accuracy_low" | "accuracy_high" | "float_accuracy" | "agreement" | "error" | "mean_relative_error" | "worst_relative_error" | "mismatches" | "non_finite" | "overflows" | "compliance" | "iterations" | "timed_cycles" | "cycles" | "utilisation" | "io_bytes" | "area_um2" | "macro_area_um2" | "cells" | "delay_ns" | "slack_ns" | "power_mw" | "macro_power_mw" | "leakage_mw" | "annotated_nets" | "target_ns" | "die_area_um2" | "wirelength_um" | "drc_violations" | "latency_us" | "energy_uj")>(value: Design0<Parameters, Settings, Inputs, Outputs, Metric>): ridgeline.Design<Parameters, Settings, Inputs, Outputs, Metric> => ({ name: value.name, summary: value.summary, parameters: value.parameters, generate: value.generate, workload: value.workload && { settings: value.workload.settings, metrics: value.workload.metrics, run: value.workload.run }, objectives: value.objectives });
<Inputs extends string, Outputs extends string>(name: string, inputs: Record<Inputs, rtl.Shape>, body: (m: rtl.Builder, inputs: Record<Inputs, rtl.Wire>) => Record<Outputs, rtl.Wire>): rtl.Module<Inputs, Outputs> => rtl.defineModule<Inputs, Outputs>(name, inputs, body);
<Inputs extends string, Outputs extends string>(name: string, inputs: Record<Inputs, rtl.Shape>, body: (m: rtl.Builder, inputs: Record<Inputs, rtl.Wire>) => Record<Outputs, rtl.Wire>, argument3: rtl.ModuleOptions): rtl.Module<Inputs, Outputs> => rtl.defineModule<Inputs, Outputs>(name, inputs, body, { keep: argument3.keep });
(self: rtl.Builder) => (value: rtl.Literal, shape: rtl.Shape): rtl.Wire => self.constant(value, shape);
(self: rtl.Builder) => (name: string, shape: rtl.Shape): rtl.Signal => self.wire(name, shape);
(self: rtl.Builder) => (name: string, shape: rtl.Shape): rtl.Signal => self.register(name, shape);
(self: rtl.Builder) => (name: string, shape: rtl.Shape, options: rtl.RegisterOptions): rtl.Signal => self.register(name, shape, { reset: options.reset, enable: options.enable });
(self: rtl.Builder) => (name: string, value: rtl.Wire): rtl.Wire => self.delay(name, value);
(self: rtl.Builder) => (name: string, value: rtl.Wire, options: rtl.RegisterOptions): rtl.Wire => self.delay(name, value, { reset: options.reset, enable: options.enable });
(self: rtl.Builder) => (name: string, argument1: {
        width: number;
        depth: number;
    }): rtl.Ram => self.memory(name, { width: argument1.width, depth: argument1.depth });
(self: rtl.Builder) => (name: string, width: number, words: readonly rtl.Literal[]): rtl.Rom => self.rom(name, width, words);
(self: rtl.Builder) => (condition: rtl.Wire, body: () => void): rtl.Branches => self.when(condition, body);
(self: rtl.Builder) => (name: string, wire: rtl.Wire): rtl.Wire => self.probe(name, wire);
(self: rtl.Builder) => (condition: rtl.Wire, message: string): void => void self.assert(condition, message);
(self: rtl.Builder) => <Inputs extends string, Outputs extends string>(wantedName: string, module: rtl.Module<Inputs, Outputs>, connections: Record<NoInfer<Inputs>, rtl.Value>): Record<Outputs, rtl.Wire> => self.instance<Inputs, Outputs>(wantedName, module, connections);
(value: ModuleOptions1): rtl.ModuleOptions => ({ keep: value.keep });
(value: RegisterOptions2): rtl.RegisterOptions => ({ reset: value.reset, enable: value.enable });
(self: rtl.Signal): rtl.Wire => self;
(self: rtl.Signal) => (value: rtl.Value): void => void self.assign(value);
(width: number): rtl.Shape => rtl.signed(width);
(value: Shape3): rtl.Shape => (value);
(self: rtl.Branches) => (condition: rtl.Wire, body: () => void): rtl.Branches => self.elseWhen(condition, body);
(self: rtl.Branches) => (body: () => void): void => void self.otherwise(body);
(self: rtl.Ram): rtl.Rom => self;
(self: rtl.Ram) => (address: rtl.Value, data: rtl.Value): void => void self.write(address, data);
(self: rtl.Ram) => (address: rtl.Value, data: rtl.Value, enable: rtl.Value): void => void self.write(address, data, enable);
(self: rtl.Rom) => (): number => self.addressWidth;
(self: rtl.Rom) => (address: rtl.Value): rtl.Wire => self.read(address);
(self: rtl.Rom) => (address: rtl.Value): rtl.Wire => self.readSync(address);
(self: rtl.Rom) => (address: rtl.Value, enable: rtl.Value): rtl.Wire => self.readSync(address, enable);
(...parts: rtl.Wire[]): rtl.Wire => rtl.concat(...parts);
(condition: rtl.Wire, ifTrue: rtl.Value, ifFalse: rtl.Value): rtl.Wire => rtl.mux(condition, ifTrue, ifFalse);
(parts: readonly rtl.Wire[]): rtl.Wire => rtl.pack(parts);
(index: rtl.Wire, choices: readonly rtl.Value[]): rtl.Wire => rtl.select(index, choices);
(index: rtl.Wire, choices: readonly rtl.Value[], otherwise: rtl.Value): rtl.Wire => rtl.select(index, choices, otherwise);
(value: Value4): rtl.Value => (value);
(self: rtl.Wire) => (): boolean => self.signed;
(self: rtl.Wire) => (): number => self.width;
(self: rtl.Wire) => (name: string): rtl.Wire => self.named(name);
(self: rtl.Wire) => (): rtl.Wire => self.asSigned();
(self: rtl.Wire) => (): rtl.Wire => self.asUnsigned();
(self: rtl.Wire) => (high: number, low: number): rtl.Wire => self.slice(high, low);
(self: rtl.Wire) => (index: number): rtl.Wire => self.bit(index);
(self: rtl.Wire) => (): rtl.Wire => self.msb;
(self: rtl.Wire) => (): rtl.Wire[] => self.split();
(self: rtl.Wire) => (width: number): rtl.Wire[] => self.split(width);
(self: rtl.Wire) => (width: number): rtl.Wire => self.truncate(width);
(self: rtl.Wire) => (width: number): rtl.Wire => self.extend(width);
(self: rtl.Wire) => (width: number): rtl.Wire => self.resize(width);
(self: rtl.Wire) => (count: number): rtl.Wire => self.repeat(count);
(self: rtl.Wire) => (): rtl.Wire => self.not();
(self: rtl.Wire) => (...others: rtl.Value[]): rtl.Wire => self.and(...others);
(self: rtl.Wire) => (...others: rtl.Value[]): rtl.Wire => self.or(...others);
(self: rtl.Wire) => (...others: rtl.Value[]): rtl.Wire => self.xor(...others);
(self: rtl.Wire) => (): rtl.Wire => self.all();
(self: rtl.Wire) => (): rtl.Wire => self.any();
(self: rtl.Wire) => (): rtl.Wire => self.parity();
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.add(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.sub(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.addWrap(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.subWrap(other);
(self: rtl.Wire) => (): rtl.Wire => self.negate();
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.mul(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.eq(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.ne(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.lt(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.gt(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.le(other);
(self: rtl.Wire) => (other: rtl.Value): rtl.Wire => self.ge(other);
(self: rtl.Wire) => (distance: rtl.Wire | number): rtl.Wire => self.shl(distance);
(self: rtl.Wire) => (distance: rtl.Wire | number): rtl.Wire => self.shr(distance);
rtl.RtlError.prototype;
(self: rtl.RtlError): Error => self;
(self: rtl.RtlError) => (): string => self.name;
(value: Literal5): rtl.Literal => (value);
(count: number): number => rtl.addressWidth(count);
(value: rtl.Module) => value;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Module<Inputs, Outputs>): Draft6<Inputs, Outputs> => self;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Module<Inputs, Outputs>) => (): boolean => self.hasClock;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Module<Inputs, Outputs>) => (): boolean => self.hasReset;
(value: rtl.Port) => value;
<Name extends string = string>(self: rtl.Port<Name>) => (): Name => self.name;
<Name extends string = string>(self: rtl.Port<Name>) => (): number => self.width;
<Name extends string = string>(self: rtl.Port<Name>) => (): boolean => self.signed;
<Widths extends number[]>(wire: rtl.Wire, ...widths: Widths): {
    [Part in keyof Widths]: rtl.Wire;
} => rtl.chop<Widths>(wire, ...widths);
<Pattern extends string>(wire: rtl.Wire, pattern: Pattern): {
    matches: rtl.Wire;
    fields: Record<Letters7<Pattern>, rtl.Wire>;
} => rtl.matchBits<Pattern>(wire, pattern);
(wire: rtl.Wire, high: number, low: number, value: rtl.Value): rtl.Wire => rtl.replaceBits(wire, high, low, value);
<Element extends rtl.Shape>(element: Element, length: number): rtl.Layout<Element[]> => rtl.arrayOf<Element>(element, length);
<Of extends Record<string, rtl.Shape>>(fields: Of): rtl.Layout<Of> => rtl.struct<Of>(fields);
(value: rtl.Layout) => value;
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (): Of => self.fields;
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (): number => self.width;
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (): false => self.signed;
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (wire: rtl.Wire): rtl.Parts<rtl.Layout<Of>, rtl.Wire> => self.unpack(wire);
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (parts: rtl.Parts<rtl.Layout<Of>, rtl.Value, rtl.Value>): rtl.Wire => self.pack(parts);
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (parts: rtl.Parts<rtl.Layout<Of>, rtl.Literal, rtl.Literal>): bigint => self.encode(parts);
<Of extends Fields8 = Fields8>(self: rtl.Layout<Of>) => (value: rtl.Literal): rtl.Parts<rtl.Layout<Of>, bigint> => self.decode(value);
<Of, Leaf, Whole = never>(value: Parts9<Of, Leaf, Whole>): rtl.Parts<Of, Leaf, Whole> => (value);
(index: rtl.Wire): rtl.Wire[] => rtl.demux(index);
(cases: readonly (readonly [condition: rtl.Wire, value: rtl.Value])[], otherwise: rtl.Value): rtl.Wire => rtl.priorityMux(cases, otherwise);
(index: rtl.Wire, cases: readonly (readonly [key: rtl.Literal, value: rtl.Value])[]): rtl.Wire => rtl.sparseMux(index, cases);
(index: rtl.Wire, cases: readonly (readonly [key: rtl.Literal, value: rtl.Value])[], otherwise: rtl.Value): rtl.Wire => rtl.sparseMux(index, cases, otherwise);
rtl.BitSlicedSimulator.prototype;
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>) => new rtl.BitSlicedSimulator<Inputs, Outputs>(top);
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>, argument1: {
        lanes?: number | undefined;
    }) => new rtl.BitSlicedSimulator<Inputs, Outputs>(top, { lanes: argument1.lanes });
(value: rtl.BitSlicedSimulator) => value;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.BitSlicedSimulator<Inputs, Outputs>): rtl.Simulator<Inputs, Outputs> => self;
rtl.Interpreter.prototype;
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>) => new rtl.Interpreter<Inputs, Outputs>(top);
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>, argument1: {
        lanes?: number | undefined;
    }) => new rtl.Interpreter<Inputs, Outputs>(top, { lanes: argument1.lanes });
(value: rtl.Interpreter) => value;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Interpreter<Inputs, Outputs>): rtl.Simulator<Inputs, Outputs> => self;
(value: rtl.Simulator) => value;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (): Ports10<Inputs, Outputs> => self.ports;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (): number => self.lanes;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (): number => self.cycles;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (input: Inputs, value: rtl.Literal): void => void self.poke(input, value);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (input: Inputs, values: ArrayLike<rtl.Literal>): void => void self.pokeLanes(input, values);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (output: Outputs): bigint => self.peek(output);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (output: Outputs, lane: number): bigint => self.peek(output, lane);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (output: Outputs): bigint[] => self.peekLanes(output);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (): void => void self.step();
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (cycles: number): void => void self.step(cycles);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Simulator<Inputs, Outputs>) => (): void => void self.reset();
rtl.WordSimulator.prototype;
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>) => new rtl.WordSimulator<Inputs, Outputs>(top);
(value: rtl.WordSimulator) => value;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.WordSimulator<Inputs, Outputs>): rtl.Simulator<Inputs, Outputs> => self;
rtl.Testbench.prototype;
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>) => new rtl.Testbench<Inputs, Outputs>(top);
<Inputs extends string = string, Outputs extends string = string>(top: rtl.Module<Inputs, Outputs>, argument1: rtl.TestbenchOptions) => new rtl.Testbench<Inputs, Outputs>(top, { engine: argument1.engine, watch: argument1.watch });
(value: rtl.Testbench) => value;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (): rtl.Trace => self.trace;
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (): Record<Outputs, bigint> => self.step();
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (inputs: Partial<Record<Inputs, rtl.Literal>>, expected: Partial<Record<Outputs, rtl.Literal>>): Record<Outputs, bigint> => self.step(inputs, expected);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (inputs: Columns11<Inputs, rtl.Literal>): Record<Outputs, bigint[]> => self.run(inputs);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (inputs: Columns11<Inputs, rtl.Literal>, expected: Columns11<Outputs, rtl.Literal | null>, options: {
        cycles?: number;
        stopEarly?: boolean;
    }): Record<Outputs, bigint[]> => self.run(inputs, expected, { cycles: options.cycles, stopEarly: options.stopEarly });
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (): void => void self.reset();
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (name: string): bigint => self.inspect(name);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (name: string): bigint[] => self.readMemory(name);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (name: string, start: number, count: number): bigint[] => self.readMemory(name, start, count);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (name: string, words: Iterable<rtl.Literal>): void => void self.writeMemory(name, words);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (name: string, words: Iterable<rtl.Literal>, start: number): void => void self.writeMemory(name, words, start);
<Inputs extends string = string, Outputs extends string = string>(self: rtl.Testbench<Inputs, Outputs>) => (name: string, value: rtl.Literal): void => void self.writeRegister(name, value);
(value: TestbenchOptions12): rtl.TestbenchOptions => ({ engine: value.engine, watch: value.watch });
(self: rtl.Trace) => (): string => self.moduleName;
(self: rtl.Trace) => (): number => self.cycles;
(self: rtl.Trace) => (): ReadonlyMap<string, rtl.TracedSignal> => self.signals;
(self: rtl.Trace) => (): ReadonlySet<number> => self.resets;
(self: rtl.Trace) => (): readonly Load13[] => self.loads;
(self: rtl.TracedSignal) => (): string => self.name;
(self: rtl.TracedSignal) => (): ("input" | "output" | "register" | "probe" | "wire") => self.kind;
(self: rtl.TracedSignal) => (): number => self.width;
(self: rtl.TracedSignal) => (): boolean => self.signed;
(self: rtl.TracedSignal) => (): readonly bigint[] => self.values;
(trace: rtl.Trace): string => rtl.toVcd(trace);
(trace: rtl.Trace): string => rtl.renderWaves(trace);
(trace: rtl.Trace, options: rtl.WaveOptions): string => rtl.renderWaves(trace, { signals: options.signals, from: options.from, to: options.to, radix: options.radix, labels: options.labels, ascii: options.ascii, columns: options.columns });
(value: WaveOptions14): rtl.WaveOptions => ({ signals: value.signals, from: value.from, to: value.to, radix: value.radix, labels: value.labels, ascii: value.ascii, columns: value.columns });
(top: rtl.Module): rtl.AreaEstimate => rtl.estimateArea(top);
(top: rtl.Module, costs: Partial<rtl.AreaCosts>): rtl.AreaEstimate => rtl.estimateArea(top, { flipFlop: costs.flipFlop, ramBit: costs.ramBit, romBit: costs.romBit, and: costs.and, xor: costs.xor, mux: costs.mux });
(top: rtl.Module): Map<string, number> => rtl.fanOut(top);
(self: rtl.AreaCosts): GateCosts15 => self;
(self: rtl.AreaCosts) => (): number => self.flipFlop;
(self: rtl.AreaCosts) => (): number => self.ramBit;
(self: rtl.AreaCosts) => (): number => self.romBit;
(self: rtl.AreaEstimate) => (): rtl.AreaCosts => self.counts;
(self: rtl.AreaEstimate) => (): number => self.logic;
(self: rtl.AreaEstimate) => (): number => self.memory;
(top: rtl.Module): rtl.TimingEstimate => rtl.estimateTiming(top);
(top: rtl.Module, argument1: {
    costs?: Partial<rtl.DelayCosts>;
    paths?: number;
}): rtl.TimingEstimate => rtl.estimateTiming(top, { costs: argument1.costs && { clockToOutput: argument1.costs.clockToOutput, setup: argument1.costs.setup, and: argument1.costs.and, xor: argument1.costs.xor, mux: argument1.costs.mux }, paths: argument1.paths });
(top: rtl.Module, from: string, to: string): string[][] => rtl.findPaths(top, from, to);
(top: rtl.Module, from: string, to: string, argument3: {
    limit?: number | undefined;
}): string[][] => rtl.findPaths(top, from, to, { limit: argument3.limit });
(value: DelayCosts16): rtl.DelayCosts => ({ clockToOutput: value.clockToOutput, setup: value.setup, and: value.and, xor: value.xor, mux: value.mux });
(self: rtl.TimingEstimate) => (): number => self.delay;
(self: rtl.TimingEstimate) => (): rtl.TimingPath[] => self.criticalPaths;
(self: rtl.TimingEstimate) => (): Map<string, number> => self.arrivals;
(self: rtl.TimingPath) => (): number => self.delay;
(self: rtl.TimingPath) => (): {
        name: string;
        arrival: number;
    }[] => self.steps;
(value: GateBasis17): rtl.GateBasis => (value);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>): rtl.Module<Inputs, Outputs> => rtl.flatten<Inputs, Outputs>(top);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>, keep: (module: rtl.Module) => boolean): rtl.Module<Inputs, Outputs> => rtl.flatten<Inputs, Outputs>(top, keep);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>): rtl.Module<Inputs, Outputs> => rtl.propagateConstants<Inputs, Outputs>(top);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>): rtl.Module<Inputs, Outputs> => rtl.removeDeadLogic<Inputs, Outputs>(top);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>): rtl.Module<Inputs, Outputs> => rtl.lowerToGates<Inputs, Outputs>(top);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>, basis: rtl.GateBasis): rtl.Module<Inputs, Outputs> => rtl.lowerToGates<Inputs, Outputs>(top, basis);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>): rtl.Module<Inputs, Outputs> => rtl.optimize<Inputs, Outputs>(top);
<Inputs extends string, Outputs extends string>(top: rtl.Module<Inputs, Outputs>): rtl.Module<Inputs, Outputs> => rtl.shareSubexpressions<Inputs, Outputs>(top);
(top: rtl.Module): string => rtl.toFirrtl(top);
(top: rtl.Module, options: rtl.VerilogOptions): string => rtl.toFirrtl(top, { reset: options.reset });
(top: rtl.Module): string => rtl.toGraphviz(top);
(top: rtl.Module, argument1: rtl.GraphvizOptions): string => rtl.toGraphviz(top, { flat: argument1.flat, notes: argument1.notes });
(value: GraphvizOptions18): rtl.GraphvizOptions => ({ flat: value.flat, notes: value.notes });
(text: string): rtl.Imported => rtl.fromBlif(text);
(text: string, argument1: rtl.BlifOptions): rtl.Imported => rtl.fromBlif(text, { mergeVectors: argument1.mergeVectors, top: argument1.top, clock: argument1.clock });
(value: BlifOptions19): rtl.BlifOptions => ({ mergeVectors: value.mergeVectors, top: value.top, clock: value.clock });
(json: string | object): rtl.Imported => rtl.fromYosysJson(json);
(json: string | object, options: rtl.ImportOptions): rtl.Imported => rtl.fromYosysJson(json, { top: options.top, clock: options.clock });
(self: rtl.Imported) => (): rtl.Module => self.module;
(self: rtl.Imported) => (): (string) | undefined => self.clock;
(self: rtl.Imported) => (): ReadonlyMap<string, string> => self.portNames;
(value: ImportOptions20): rtl.ImportOptions => ({ top: value.top, clock: value.clock });
(top: rtl.Module): string => rtl.toVerilog(top);
(top: rtl.Module, options: rtl.VerilogOptions): string => rtl.toVerilog(top, { reset: options.reset });
(value: VerilogOptions21): rtl.VerilogOptions => ({ reset: value.reset });
(top: rtl.Module, trace: rtl.Trace): string => rtl.toVerilogTestbench(top, trace);
(top: rtl.Module, trace: rtl.Trace, options: rtl.VerilogTestbenchOptions): string => rtl.toVerilogTestbench(top, trace, { vcd: options.vcd, reset: options.reset });
(value: VerilogTestbenchOptions22): rtl.VerilogTestbenchOptions => ({ vcd: value.vcd, reset: value.reset });
(a: rtl.Wire, b: rtl.Wire): rtl.Wire => rtl.carryLookaheadAdd(a, b);
(a: rtl.Wire, b: rtl.Wire, argument2: {
    carryIn?: rtl.Wire;
    groupWidth?: number;
}): rtl.Wire => rtl.carryLookaheadAdd(a, b, { carryIn: argument2.carryIn, groupWidth: argument2.groupWidth });
(terms: readonly rtl.Wire[]): rtl.Wire => rtl.carrySaveSum(terms);
(terms: readonly rtl.Wire[], finalAdd: rtl.Adder): rtl.Wire => rtl.carrySaveSum(terms, finalAdd);
(a: rtl.Wire, b: rtl.Wire, c: rtl.Wire): rtl.SumAndCarry => rtl.fullAdd(a, b, c);
(a: rtl.Wire, b: rtl.Wire): rtl.SumAndCarry => rtl.halfAdd(a, b);
(a: rtl.Wire, b: rtl.Wire): rtl.Wire => rtl.koggeStoneAdd(a, b);
(a: rtl.Wire, b: rtl.Wire, argument2: {
    carryIn?: rtl.Wire;
}): rtl.Wire => rtl.koggeStoneAdd(a, b, { carryIn: argument2.carryIn });
(a: rtl.Wire, b: rtl.Wire): rtl.Wire => rtl.rippleAdd(a, b);
(a: rtl.Wire, b: rtl.Wire, argument2: {
    carryIn?: rtl.Wire;
}): rtl.Wire => rtl.rippleAdd(a, b, { carryIn: argument2.carryIn });
(value: Adder23): rtl.Adder => (value);
(self: rtl.SumAndCarry) => (): rtl.Wire => self.sum;
(self: rtl.SumAndCarry) => (): rtl.Wire => self.carry;
(direction: 'encrypt' | 'decrypt'): rtl.Module<'block' | 'key' | 'start', 'result' | 'done'> => rtl.aesCore(direction);
(m: rtl.Builder, ciphertext: rtl.Wire, key: rtl.Wire): rtl.Wire => rtl.aesDecrypt(m, ciphertext, key);
(m: rtl.Builder, plaintext: rtl.Wire, key: rtl.Wire): rtl.Wire => rtl.aesEncrypt(m, plaintext, key);
(dividend: rtl.Wire, divisor: rtl.Wire): {
    quotient: rtl.Wire;
    remainder: rtl.Wire;
} => rtl.divide(dividend, divisor);
rtl.Matrix.prototype;
(elements: readonly (readonly rtl.Wire[])[]) => new rtl.Matrix(elements);
(rows: number, columns: number, element: (row: number, column: number) => rtl.Wire): rtl.Matrix => rtl.Matrix.from(rows, columns, element);
(wire: rtl.Wire, rows: number, columns: number, element: rtl.Shape): rtl.Matrix => rtl.Matrix.unpack(wire, rows, columns, element);
(...matrices: rtl.Matrix[]): rtl.Matrix => rtl.Matrix.hstack(...matrices);
(...matrices: rtl.Matrix[]): rtl.Matrix => rtl.Matrix.vstack(...matrices);
(self: rtl.Matrix) => (): number => self.rows;
(self: rtl.Matrix) => (): number => self.columns;
(self: rtl.Matrix) => (): readonly (readonly rtl.Wire[])[] => self.elements;
(self: rtl.Matrix) => (): rtl.Wire => self.pack();
(self: rtl.Matrix) => (row: number, column: number): rtl.Wire => self.at(row, column);
(self: rtl.Matrix) => (row: number, column: number, value: rtl.Value): rtl.Matrix => self.with(row, column, value);
(self: rtl.Matrix) => (top: number, left: number, rows: number, columns: number): rtl.Matrix => self.block(top, left, rows, columns);
(self: rtl.Matrix) => (apply: (element: rtl.Wire, row: number, column: number) => rtl.Wire): rtl.Matrix => self.map(apply);
(self: rtl.Matrix) => (): rtl.Matrix => self.transpose();
(self: rtl.Matrix) => (rows: number, columns: number): rtl.Matrix => self.reshape(rows, columns);
(self: rtl.Matrix) => (other: rtl.Matrix | rtl.Value): rtl.Matrix => self.add(other);
(self: rtl.Matrix) => (other: rtl.Matrix | rtl.Value): rtl.Matrix => self.sub(other);
(self: rtl.Matrix) => (other: rtl.Matrix | rtl.Value): rtl.Matrix => self.mul(other);
(self: rtl.Matrix) => (other: rtl.Matrix): rtl.Matrix => self.matmul(other);
(self: rtl.Matrix) => (exponent: number): rtl.Matrix => self.power(exponent);
(self: rtl.Matrix) => (): rtl.Wire => self.sum();
(self: rtl.Matrix) => (each: rtl.Axis): rtl.Matrix => self.sum(each);
(self: rtl.Matrix) => (): rtl.Wire => self.min();
(self: rtl.Matrix) => (each: rtl.Axis): rtl.Matrix => self.min(each);
(self: rtl.Matrix) => (): rtl.Wire => self.max();
(self: rtl.Matrix) => (each: rtl.Axis): rtl.Matrix => self.max(each);
(self: rtl.Matrix) => (): rtl.Wire => self.argmax();
(self: rtl.Matrix) => (each: rtl.Axis): rtl.Matrix => self.argmax(each);
(value: Axis24): rtl.Axis => (value);
(a: rtl.Wire, b: rtl.Wire): rtl.Wire => rtl.wallaceMultiply(a, b);
(a: rtl.Wire, b: rtl.Wire, finalAdd: rtl.Adder): rtl.Wire => rtl.wallaceMultiply(a, b, finalAdd);
(shapeA: rtl.Shape, shapeB: rtl.Shape): rtl.Module<'a' | 'b' | 'start', 'product' | 'done'> => rtl.sequentialMultiplier(shapeA, shapeB);
(shapeA: rtl.Shape, shapeB: rtl.Shape, argument2: {
    bitsPerCycle?: number | undefined;
}): rtl.Module<'a' | 'b' | 'start', 'product' | 'done'> => rtl.sequentialMultiplier(shapeA, shapeB, { bitsPerCycle: argument2.bitsPerCycle });
(value: rtl.Wire, distance: rtl.Wire, argument2: rtl.ShiftOptions): rtl.Wire => rtl.barrelShift(value, distance, { left: argument2.left, fill: argument2.fill });
(value: ShiftOptions25): rtl.ShiftOptions => ({ left: value.left, fill: value.fill });
(columns: rtl.Columns): rtl.Columns => rtl.daddaReduce(columns);
(a: rtl.Wire, b: rtl.Wire, c: rtl.Wire): rtl.Wire => rtl.fusedMultiplyAdd(a, b, c);
(a: rtl.Wire, b: rtl.Wire, c: rtl.Wire, options: rtl.TreeOptions): rtl.Wire => rtl.fusedMultiplyAdd(a, b, c, { reducer: options.reducer, finalAdd: options.finalAdd, width: options.width });
(products: readonly (readonly [rtl.Wire, rtl.Wire])[]): rtl.Wire => rtl.sumOfProducts(products);
(products: readonly (readonly [rtl.Wire, rtl.Wire])[], addends: readonly rtl.Wire[], argument2: rtl.TreeOptions): rtl.Wire => rtl.sumOfProducts(products, addends, { reducer: argument2.reducer, finalAdd: argument2.finalAdd, width: argument2.width });
(a: rtl.Wire, b: rtl.Wire): rtl.Wire => rtl.treeMultiply(a, b);
(a: rtl.Wire, b: rtl.Wire, options: rtl.TreeOptions): rtl.Wire => rtl.treeMultiply(a, b, { reducer: options.reducer, finalAdd: options.finalAdd, width: options.width });
(terms: readonly rtl.Wire[]): rtl.Wire => rtl.treeSum(terms);
(terms: readonly rtl.Wire[], options: rtl.TreeOptions): rtl.Wire => rtl.treeSum(terms, { reducer: options.reducer, finalAdd: options.finalAdd, width: options.width });
(columns: rtl.Columns): rtl.Columns => rtl.wallaceReduce(columns);
(value: Columns26): rtl.Columns => (value);
(value: Reducer27): rtl.Reducer => (value);
(value: TreeOptions28): rtl.TreeOptions => ({ reducer: value.reducer, finalAdd: value.finalAdd, width: value.width });
