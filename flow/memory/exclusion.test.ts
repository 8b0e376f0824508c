import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { YosysCell } from '../synthesis/yosys-design.ts';
import { exclusionProver } from './exclusion.ts';

/** Truth tables over four inputs, a bit for each of their values. */
const inputs = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];
const gates: Record<string, (a: number, b: number, s: number) => number> = {
  $_NOT_: (a) => a ^ 0xffff,
  $_AND_: (a, b) => a & b,
  $_OR_: (a, b) => a | b,
  $_XOR_: (a, b) => a ^ b,
  $_MUX_: (a, b, s) => (a & ~s) | (b & s),
};

it('finds two nets exclusive exactly if their truth tables are', () => {
  const gate = fc.tuple(fc.constantFrom(...Object.keys(gates)), fc.nat(), fc.nat(), fc.nat());
  const property = fc.property(fc.array(gate, { maxLength: 10, minLength: 4 }), (circuit) => {
    const tables = [...inputs];
    const cells = circuit.map(([type, ...picks]): YosysCell => {
      const [a, b, s] = picks.map((pick) => pick % tables.length) as [number, number, number];
      const y = tables.push(gates[type]!(tables[a]!, tables[b]!, tables[s]!)) - 1;
      return { type, parameters: {}, connections: { A: [a], B: [b], S: [s], Y: [y] } };
    });
    const areExclusive = exclusionProver(cells);
    const last = tables.length - 1;
    expect(tables.map((_, net) => areExclusive(net, last))).toEqual(
      tables.map((table) => (table & tables[last]!) === 0),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
