import { StepFailure } from '../../explore/point/failure.ts';
import { outputLoadFf } from '../analysis/constraints.ts';
import type { MacroCandidate } from '../memory/choice.ts';
import type { Pdk } from '../pdk/pdk.ts';
import type { Plan } from '../tool-run.ts';
import { arithmeticCells, asWritten } from './arithmetic/lower.ts';
import { gatingPasses } from './clock-gating.ts';
import { mappingLiberty } from './mapping-liberty.ts';
import { recipes, type Strategy } from './recipes.ts';
import { memoryTag, type Unit, unitTop } from './yosys-design.ts';

/** Reads Verilog into word-level cells, module by module. */
export function readingPlan(verilog: Uint8Array, top: string): Plan<'design.json'> {
  if (!/^[A-Za-z_][\w$]*$/.test(top)) {
    throw new StepFailure('invalid', `The top module's name must be a plain identifier: ${top}`);
  }
  // Yosys does not check the names that it numbers against all of the design's.
  const text = Buffer.from(verilog).toString('latin1');
  let prefix = '_';
  while (new RegExp(`\\b${prefix}\\d+_\\b`).test(text)) prefix += 'n';
  const script = `
read_verilog design.v
hierarchy -check -top ${top}
proc
memory_collect
rename -enumerate -pattern ${prefix}%_
write_json design.json
`;
  return {
    tool: 'yosys',
    script: 'read.ys',
    files: { 'read.ys': script, 'design.v': verilog },
    outputs: ['design.json'],
  };
}

/**
 * Flattens one unit into single-bit gates and flip-flops, but for its arithmetic. The memories that
 * are to be macros stay `$mem_v2` cells.
 */
export function loweringPlan(
  { json, registerSuffix }: Unit,
  macros: MacroCandidate[],
  pdk: Pdk,
  clockGating: boolean,
): Plan<'gates.json'> {
  const kept = Object.keys(arithmeticCells).map((type) => `-dont_map ${type}`);
  const script = `
read_json unit.json
hierarchy -check -top ${unitTop}
flatten
opt_clean
check -assert
opt -nodffe -nosdff
opt -nosdff
wreduce
peepopt
opt_clean
alumacc
opt -nosdff
opt_mem
${mergingPasses(macros)}
memory_dff
opt_clean
# A macro's read port cannot forward a write or be reset: such a register stays outside it.
memory_nordff t:$mem_v2 r:RD_TRANSPARENCY_MASK>0 %i
${macros.flatMap(({ tag, readsAreReset }) => (readsAreReset ? `memory_nordff ${tagged(tag)}` : [])).join('\n')}
opt -fast -full
${selectMacros(macros)}
memory_map @macros %n
opt -full
setattr -set ${asWritten} 1 t:$alu t:$macc_v2
techmap ${kept.join(' ')}
opt -fast
${clockGating ? gatingPasses(pdk) : ''}
rename -wire -suffix ${registerSuffix} t:$_*DFF* t:$_DLATCH*
opt_clean -purge
write_json gates.json
`;
  return {
    tool: 'yosys',
    script: 'lower.ys',
    files: { 'lower.ys': script, 'unit.json': json },
    outputs: ['gates.json'],
  };
}

/** Maps a unit's gates and flip-flops to library cells. */
export function mappingPlan(gates: string, pdk: Pdk, strategy: Strategy): Plan<'mapped.json'> {
  const { abc, cells } = recipes[strategy];
  const libraries = mappingLiberty(pdk, cells);
  const liberty = Object.keys(libraries)
    .map((file) => `-liberty ${file}`)
    .join(' ');
  const script = `
read_json gates.json
opt -fast
dfflibmap ${liberty}
abc ${liberty} -constr abc.constraints -script abc.script
opt_clean -purge
write_json mapped.json
`;
  return {
    tool: 'yosys',
    script: 'map.ys',
    files: {
      'map.ys': script,
      'gates.json': gates,
      'abc.script': `${abc}\n`,
      'abc.constraints': `set_driving_cell ${pdk.buffer.name}\nset_load ${outputLoadFf(pdk)}\n`,
      ...libraries,
    },
    outputs: ['mapped.json'],
  };
}

const tagged = (tag: string) => `a:${memoryTag}=${tag}`;

/** Verilog makes a port of each statement that writes. These leave as few as can do the same. */
function mergingPasses(macros: MacroCandidate[]): string {
  const several = macros.filter(({ writes }) => writes > 1).map(({ tag }) => tagged(tag));
  if (several.length === 0) return '';
  return `
opt_mem_priority ${several.join(' ')}
memory_share -nowiden ${several.join(' ')}
opt -nosdff -full`;
}

/** By now Yosys has taken out constant columns, which may leave too few bits. */
function selectMacros(macros: MacroCandidate[]): string {
  const each = macros.map(({ tag, leastWidth }) => `${tagged(tag)} r:WIDTH>=${leastWidth} %i %u`);
  return `select -set macros t:$mem_v2 %n ${each.join(' ')} t:$mem_v2 %i r:WR_PORTS>0 %i`;
}
