import { afterEach, describe, expect, it, vi } from 'vitest';
import { seededRandom } from '../../common/random.ts';
import { defineModule, mux } from '../../rtl/index.ts';
import { mapAndRun } from '../../testing/mapped-unit.ts';
import { type FlowSettings, Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';
import { synthesize } from '../../workers/steps/synthesize.ts';
import { cellTypesIn } from '../formats/netlist.ts';

const bench = new Workbench(scratchFolder());
afterEach(() => vi.unstubAllEnvs());

const random = seededRandom(3);
const draw = (bits: number) => Math.floor(random() * 2 ** bits);
const vectors = Array.from({ length: 200 }, () => ({ a: draw(8), b: draw(8), c: draw(5) }));
const ports = { a: 8, b: 8, c: 5 };

const assorted = defineModule('assorted', ports, (m, { a, b, c }) => {
  const [x, y] = [a.asSigned(), b.asSigned()];
  const total = m.register('total', 10, { reset: 5 });
  total.assign(mux(c.bit(0), total.subWrap(a), total));
  return {
    fused: x.mul(y).addWrap(c.asSigned()).asUnsigned(),
    high: a.mul(c).slice(12, 9),
    scaled: c.mul(m.constant(119, 7)),
    chained: a.subWrap(b).subWrap(c).addWrap(3),
    less: a.lt(b),
    same: a.eq(b),
    lessSigned: x.lt(c.asSigned()),
    total,
  };
});

async function typesOf(flow: FlowSettings) {
  const { mapped } = await mapAndRun(
    bench,
    { top: assorted, vectors },
    { glitches: false, ...flow },
  );
  return [...cellTypesIn(bench.text(mapped, 'netlist.v'))];
}

describe('the netlist of assorted arithmetic equals its RTL', () => {
  it.each([
    ['area', true],
    ['energy', true],
    ['speed', false],
  ] as const)('with synthesis %s and a gated clock', async (synthesis, hasAdders) => {
    const types = await typesOf({ synthesis, clock_gating: true });
    expect(types).toContain('CLKGATE_X1');
    expect(types.includes('FA_X1')).toBe(hasAdders);
  });

  it.each([
    ['no adder cell', false],
    ['an adder cell whose outputs are inverted', true],
  ])('in a library with %s', async (_, hasAdder) => {
    const folder = scratchFolder();
    writeToyPdk(folder, (text) => (hasAdder ? text : text.replace('!(A ^ B ^ C)', 'A ^ B')));
    vi.stubEnv('RIDGELINE_PDKS', folder);
    expect((await typesOf({ pdk: 'toy.yaml' })).includes('COUNTER')).toBe(hasAdder);
  });
});

it('gives each recipe the best of its own figure on a multiplier', async () => {
  const top = defineModule('product', ports, (_, { a, b }) => ({
    y: a.asSigned().mul(b.asSigned()).asUnsigned(),
  }));
  const run = (synthesis: FlowSettings['synthesis']) =>
    mapAndRun(bench, { top, vectors }, { synthesis });
  const [area, energy, speed] = [await run('area'), await run('energy'), await run('speed')];
  const areaOf = ({ mapped }: typeof area) => mapped.metrics.area_um2!;
  expect(areaOf(area)).toBeLessThan(0.95 * Math.min(areaOf(energy), areaOf(speed)));
  expect(energy.fj).toBeLessThan(0.8 * Math.min(area.fj, speed.fj));
});

it('trims a divider that Verilog has made 32 bits wide', async () => {
  const areaOf = async (zero: string) => {
    const verilog = `module chip (input [3:0] a, b, output [3:0] y);
      assign y = b == 0 ? ${zero} : a / b;
    endmodule`;
    const elaborate = await bench.elaborated(verilog, 'chip');
    return (await bench.run(synthesize, { elaborate })).metrics.area_um2!;
  };
  expect(await areaOf('0')).toBeLessThan(1.3 * (await areaOf("4'd0")));
});
