import { describe, expect, it } from 'vitest';
import type { Probe } from '../../designs/family.ts';
import { defineModule, toVerilog } from '../../rtl/index.ts';
import { hasChecker } from '../../testing/checkers.ts';
import { checkGlitches } from '../../testing/glitch-check.ts';
import { glitchUnits } from '../../testing/glitch-units.ts';
import { runVectors, type Vector } from '../../testing/icarus.ts';
import { Workbench } from '../../testing/physical.ts';
import { timedNetlist } from '../../testing/power.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { synthesize } from '../../workers/steps/synthesize.ts';
import { cycleEnergy, totalOf } from '../power/power.ts';
import { simulateSwitching } from './simulate-switching.ts';

describe.skipIf(!hasChecker('iverilog'))('energy with glitches', () => {
  const bench = new Workbench(scratchFolder());

  it.each(Object.keys(glitchUnits))(
    'of a bf16 %s is what Icarus with SDF and OpenSTA find',
    async (name) => {
      const { top, vectors } = glitchUnits[name]!(100);
      const { ours, onOurToggles, onIcarusToggles } = await checkGlitches(bench, top, vectors);
      expect(ours.glitchFj / ours.fj).toBeGreaterThan(0.2);
      expect(ours.samplingError).toBeLessThan(0.02);
      expect(Math.abs(ours.fj / onIcarusToggles.fj - 1)).toBeLessThan(0.05);
      expect(Math.abs(ours.fj / onOurToggles.fj - 1)).toBeLessThan(0.02);
      expect(Math.abs(ours.leakageMw / onOurToggles.leakageMw - 1)).toBeLessThan(0.01);
    },
  );
});

it('states an error that covers the truth when the design is nearly always idle', async () => {
  const { top, vectors } = glitchUnits.multiplier!(21);
  const bench = new Workbench(scratchFolder());
  const mapped = await bench.run(synthesize, {
    elaborate: await bench.elaborated(toVerilog(top), top.name),
  });
  const design = await timedNetlist(bench.text(mapped, 'netlist.v'));
  const energyWhenHeld = (cycles: number) => {
    const sample = (probe: Probe) => {
      runVectors(probe.simulator, vectors.slice(0, 1));
      const held = vectors.slice(1).flatMap((vector) => new Array<Vector>(cycles).fill(vector));
      probe.measure(() => runVectors(probe.simulator, held));
      return 'held vectors';
    };
    const { activities, samplingError } = simulateSwitching(top, design, sample, {
      glitches: true,
    });
    const { internalFj, switchingFj } = totalOf(cycleEnergy(design, activities).byKind);
    return { fj: cycles * (internalFj + switchingFj), error: samplingError! };
  };
  const [busy, idle] = [energyWhenHeld(1), energyWhenHeld(200)];
  expect(idle.error).toBeGreaterThan(0);
  expect(Math.abs(idle.fj / busy.fj - 1)).toBeLessThan(idle.error + busy.error);
});

describe('a pulse from two paths of unequal length', () => {
  const top = defineModule('chip', { a: 1 }, (_, { a }) => ({ y: a.xor(a) }));
  const ports = (name: string) => `module ${name} (a, y);\n input a;\n output y;\n`;
  const pulser = (buffers: number) => {
    const net = (at: number) => `late${at}`;
    const chain = Array.from(
      { length: buffers },
      (_, at) => ` BUF_X1 b${at} (.A(${net(at)}), .Z(${net(at + 1)}));\n`,
    );
    // The first pulses on both edges of the input. The second pulses as it rises, if given time.
    const gate = buffers > 0 ? 'XNOR2_X1 x (.A(a), .B' : 'AND2_X1 x (.A1(a), .A2';
    return `${ports('pulser')} INV_X1 i (.A(a), .ZN(late0));\n${chain.join('')} ${gate}(${net(buffers)}), .ZN(y));\nendmodule`;
  };
  const follower = `${ports('follower')} BUF_X1 b (.A(a), .Z(y));\nendmodule`;
  const frame = `${ports('chip')} pulser p (.a(a), .y(n));\n BUF_X1 b (.A(n), .Z(m));\n follower f (.a(m), .y(y));\nendmodule`;

  /** Of the last block's output, when the input toggles in every `period`-th cycle. */
  async function glitchRate(buffers: number, period = 1, glitches = true) {
    const design = await timedNetlist(frame, { blocks: [pulser(buffers), follower] });
    const vectors = Array.from({ length: 4000 }, (_, at) => ({
      a: (Math.floor(at / period) + 1) % 2,
    }));
    const sample = (probe: Probe) => {
      probe.measure(() => runVectors(probe.simulator, vectors));
      return 'a square wave';
    };
    const { activities } = simulateSwitching(top, design, sample, { glitches });
    return activities[2]!.toggleRate[design.parts[2]!.circuit.outputs[0]!]!;
  }

  it('crosses the borders of blocks', async () => {
    expect(await glitchRate(8)).toBeCloseTo(2, 6);
  });

  it('is swallowed if it is shorter than the delay of the gate', async () => {
    expect(await glitchRate(0)).toBe(0);
  });

  it('is left out on request', async () => {
    expect(await glitchRate(8, 1, false)).toBe(0);
  });

  it('is sampled often enough when it is rare', async () => {
    expect(Math.abs((await glitchRate(8, 100)) / 0.02 - 1)).toBeLessThan(0.15);
  });
});
