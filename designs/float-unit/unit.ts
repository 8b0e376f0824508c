import { defineModule, type Module } from '../../rtl/index.ts';
import { Datapath } from '../float/datapath.ts';
import { formats } from '../float/formats.ts';
import { registered, type Signals } from '../float/pipeline.ts';
import { units } from '../float/units.ts';
import { stageCounts, type UnitParameters } from './schema.ts';

/** A run of a unit's stages, by their numbers from 1. */
interface Span {
  first: number;
  last: number;
}

/** The stages that a configuration builds. */
export function spanOf({ operation, stage }: UnitParameters): Span {
  return stage === 'all'
    ? { first: 1, last: stageCounts[operation] }
    : { first: stage, last: stage };
}

/** A whole unit has the ports `a`, `b` and `result`. What leaves stage n on the way is `sn_name`. */
export function buildStages(parameters: UnitParameters, { first, last }: Span): Module {
  const { operation, format, subnormals, pipelined, fast } = parameters;
  const unit = units[operation](formats[format], subnormals, fast);
  const prefix = (stage: number) => (stage % unit.stages.length === 0 ? '' : `s${stage}_`);
  const renamed = (signals: Signals, change: (name: string) => string) =>
    Object.fromEntries(Object.entries(signals).map(([name, wire]) => [change(name), wire]));

  const { width } = formats[format];
  const inputs: readonly { name: string; width: number }[] =
    first === 1
      ? ['a', 'b'].map((name) => ({ name, width }))
      : buildStages(parameters, { first: 1, last: first - 1 }).outputs;
  const shapes = Object.fromEntries(inputs.map((port) => [port.name, port.width]));

  return defineModule(`${operation}_${format}`, shapes, (m, ports) => {
    const entering = renamed(ports, (name) => name.slice(prefix(first - 1).length));
    const leaving = unit.slice(first - 1, last).build(new Datapath(m, fast), entering, pipelined);
    const outputs = pipelined ? registered(m, 'last', leaving) : leaving;
    return renamed(outputs, (name) => prefix(last) + name);
  });
}
