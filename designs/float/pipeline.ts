import type { Builder, Wire } from '../../rtl/index.ts';
import type { Datapath } from './datapath.ts';

export type Signals = Record<string, Wire>;
export type Operands = Record<'a' | 'b', Wire>;
export type Result = Record<'result', Wire>;

type Stage<In, Out> = (path: Datapath, inputs: In) => Out;

/** A unit written once as a row of stages, and built with or without registers between them. */
export class Pipeline<In extends Signals, Out extends Signals> {
  private constructor(
    private readonly name: string,
    readonly stages: readonly Stage<Signals, Signals>[],
  ) {}

  static taking<In extends Signals>(name: string): Pipeline<In, In> {
    return new Pipeline(name, []);
  }

  stage<Next extends Signals>(stage: Stage<Out, Next>): Pipeline<In, Next> {
    return new Pipeline(this.name, [...this.stages, (path, inputs) => stage(path, inputs as Out)]);
  }

  slice(start: number, end: number): Pipeline<Signals, Signals> {
    return new Pipeline(this.name, this.stages.slice(start, end));
  }

  /** Pipelined, it has a register between stages; the one after the last stage is the caller's. */
  build(path: Datapath, inputs: In, pipelined: boolean): Out {
    return this.stages.reduce<Signals>((signals, stage, index) => {
      const prefix = `${this.name}${index}`;
      if (index === 0) return stage(path, signals);
      return stage(path, pipelined ? registered(path.m, prefix, signals) : named(prefix, signals));
    }, inputs) as Out;
  }
}

export type Unit = Pipeline<Operands, Result>;

function mapSignals(signals: Signals, change: (wire: Wire, name: string) => Wire): Signals {
  return Object.fromEntries(Object.entries(signals).map(([name, it]) => [name, change(it, name)]));
}

export function registered(m: Builder, prefix: string, signals: Signals): Signals {
  return mapSignals(signals, (wire, name) => m.delay(`${prefix}_${name}`, wire));
}

function named(prefix: string, signals: Signals): Signals {
  return mapSignals(signals, (wire, name) => wire.named(`${prefix}_${name}`));
}
