import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { macroFigures, makeMacro } from '../../../flow/memory/macro.ts';
import { targetOf, tileLayers } from '../compiler/buffered/search.ts';
import { architectureOf } from '../hardware/architecture.ts';
import { bytesOf, type Cost } from '../model/cost.ts';
import { costsOf } from '../model/timeline.ts';
import { parametersSchema, resolveParameters } from '../parameters.ts';

type Layer = Record<'rows' | 'inputs' | 'outputs', number> & { dataflow: string };

function recorded<Case>(tool: string, key = 'cases'): Case[] {
  const text = readFileSync(new URL(`${tool}.json`, import.meta.url), 'utf8');
  return (JSON.parse(text) as Record<string, Case[]>)[key]!;
}

/** Of a layer without a bias, on an 8 × 8 array. */
function costOf({ dataflow, rows, inputs, outputs }: Layer, chip: object): Cost {
  const parameters = resolveParameters(parametersSchema.parse({ dataflow, ...chip }));
  const target = targetOf(architectureOf(parameters));
  const settings = { activation: 'none', lmul: false, shift: 0 } as const;
  const [tiling] = tileLayers(target, [{ rows, inputs, outputs, ones: false, settings }]);
  return costsOf(target, tiling!)[0]!;
}

describe('against ZigZag', () => {
  const cases = recorded<Layer & Record<'buffer_kib' | 'batch' | 'bytes', number>>('zigzag');
  // There ZigZag sends partial sums to DRAM, and our chip has no way to.
  const spilling = ['64 256 64 8', '1024 784 128 64'];

  test.each(cases)(
    '$dataflow moves no more of $rows × $inputs × $outputs in $buffer_kib KiB',
    (it) => {
      const { rows, inputs, outputs, buffer_kib, batch } = it;
      const bytes = bytesOf(costOf(it, { buffer_kib, batch }).traffic);
      const spills = spilling.includes([rows, inputs, outputs, buffer_kib].join(' '));
      expect(bytes / it.bytes).toBeLessThan(spills ? 1.4 : 1.1);
      expect(bytes).toBeGreaterThan(2 * (rows * inputs + inputs * outputs + rows * outputs));
    },
  );
});

describe('against SCALE-Sim', () => {
  type Figure = 'operand_kib' | 'bandwidth' | 'cycles' | 'stall_cycles' | 'busiest_port_bytes';
  const cases = recorded<Layer & Record<Figure, number>>('scalesim');
  const ours = (it: (typeof cases)[number]) =>
    costOf(it, { multiplier: 'int8', buffer_kib: 3 * it.operand_kib, bandwidth: it.bandwidth });

  test.each(cases.filter((it) => it.busiest_port_bytes === 8192))(
    '$dataflow stalls as long at $bandwidth B a cycle, where both read each byte once',
    (it) => {
      const ratio = ours(it).stallCycles / it.stall_cycles;
      expect(ratio).toBeLessThan(1.12);
      // SCALE-Sim computes only once such an operand is all there, and our chip at once.
      expect(ratio).toBeGreaterThan(it.bandwidth < 4 ? 0.9 : 0.6);
    },
  );

  test.each(cases.filter((it) => it.busiest_port_bytes > 8192))(
    '$dataflow takes as long for each byte at $bandwidth B a cycle, where SCALE-Sim reads twice',
    (it) => {
      const { cycles, traffic } = ours(it);
      const ratio = cycles / bytesOf(traffic) / (it.cycles / it.busiest_port_bytes);
      expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
    },
  );
});

describe('against CACTI', () => {
  type Figure = 'words' | 'width' | 'area_um2' | 'read_fj' | 'write_fj' | 'leakage_uw';
  const scale = { area: 1, delay: 1, energy: 1, leakage: 1 };

  test.each(recorded<Record<Figure, number>>('cacti', 'banks'))(
    'a bank of $words × $width is as the manual says',
    ({ words, width, area_um2, read_fj, write_fj, leakage_uw }) => {
      const ours = macroFigures(makeMacro({ words, width, reads: ['sync'], writes: 1 }), scale);
      const energy = ours.accessFj / ((read_fj + write_fj) / 2);
      expect(Math.abs(ours.areaUm2 / area_um2 - 1)).toBeLessThan(0.23);
      expect(energy).toBeLessThan(1.21);
      expect(energy).toBeGreaterThan(width > 128 ? 0.59 : 0.96);
      expect(leakage_uw / ours.leakageUw).toBeGreaterThan(5.5);
      expect(leakage_uw / ours.leakageUw).toBeLessThan(10.5);
    },
  );
});
