// Area, delay and energy of each synthesis recipe: tsx bench/recipes.ts [PDK]
import { seededRandom } from '../common/random.ts';
import { flowSchema } from '../explore/sweep/flow.ts';
import { defineModule } from '../rtl/index.ts';
import { floatUnit, glitchUnits } from '../testing/glitch-units.ts';
import { mapAndRun } from '../testing/mapped-unit.ts';
import { analysed } from '../testing/power.ts';
import { withWorkbench } from './workbench.ts';

const CYCLES = 1000;

function int8Multiplier() {
  const random = seededRandom(1);
  const byte = () => Math.floor(256 * random());
  const top = defineModule('int8', { a: 8, b: 8 }, (_, { a, b }) => ({
    product: a.asSigned().mul(b.asSigned()).asUnsigned(),
  }));
  return { top, vectors: Array.from({ length: CYCLES }, () => ({ a: byte(), b: byte() })) };
}

const units = {
  'bf16 multiplier': floatUnit('multiplier', CYCLES),
  'bf16 L-Mul': floatUnit('lmul', CYCLES),
  'bf16 adder': floatUnit('adder', CYCLES),
  'fp32 adder': floatUnit('adder', CYCLES, 'fp32'),
  'int8 multiplier': int8Multiplier(),
  'bf16 PE': glitchUnits.PE!(CYCLES),
};

const { pdk } = flowSchema.parse({ pdk: process.argv[2] });
const recipes = ['area', 'energy', 'speed'] as const;
const digits = (figure: number) => Number(figure.toPrecision(3)).toLocaleString('en');
void withWorkbench(async (bench) => {
  console.log(`| µm² / ns / fJ | ${recipes.map((name) => `\`${name}\``).join(' | ')} |`);
  console.log('| --- | --- | --- | --- |');
  for (const [name, unit] of Object.entries(units)) {
    const row = [name];
    for (const synthesis of recipes) {
      const { mapped, fj } = await mapAndRun(bench, unit, { pdk, synthesis });
      const { metrics } = await analysed(bench, { synthesize: mapped }, { pdk });
      row.push([mapped.metrics.area_um2!, metrics.delay_ns!, fj].map(digits).join(' / '));
    }
    console.log(`| ${row.join(' | ')} |`);
  }
});
