import { StepFailure } from '../../explore/point/failure.ts';
import { outputLoadFf } from '../analysis/constraints.ts';
import { macroThreshold } from '../memory/macro.ts';
import type { Pdk } from '../pdk/pdk.ts';
import type { Plan } from '../tool-run.ts';
import { arithmeticCells, asWritten } from './arithmetic/lower.ts';
import { gatingPasses } from './clock-gating.ts';
import { mappingLiberty } from './mapping-liberty.ts';
import { recipes, type Strategy } from './recipes.ts';
import { unitTop } from './yosys-design.ts';

/** Reads Verilog into word-level cells, module by module. */
export function readingPlan(verilog: Uint8Array, top: string): Plan<'design.json'> {
  if (!/^[A-Za-z_][\w$]*$/.test(top)) {
    throw new StepFailure('invalid', `The top module's name must be a plain identifier: ${top}`);
  }
  const script = `
read_verilog design.v
hierarchy -check -top ${top}
proc
memory_collect
rename -enumerate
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
 * Flattens one unit into single-bit gates and flip-flops, but for its arithmetic. Memories of macro
 * size stay `$mem_v2` cells.
 */
export function loweringPlan(unit: string, pdk: Pdk, clockGating: boolean): Plan<'gates.json'> {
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
memory_dff
opt_clean
# A macro's read port cannot forward a write or be reset: such a register stays outside it.
memory_nordff t:$mem_v2 r:RD_TRANSPARENCY_MASK>0 %i
opt -fast -full
${selectMacros()}
memory_map @macros %n
opt -full
setattr -set ${asWritten} 1 t:$alu t:$macc_v2
techmap ${kept.join(' ')}
opt -fast
${clockGating ? gatingPasses(pdk) : ''}
rename -wire -suffix _reg t:$_*DFF* t:$_DLATCH*
opt_clean -purge
write_json gates.json
`;
  return {
    tool: 'yosys',
    script: 'lower.ys',
    files: { 'lower.ys': script, 'unit.json': unit },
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

/** A selection cannot multiply, so each narrow width gets its own least depth. */
function selectMacros(): string {
  const { words, bits } = macroThreshold;
  const shapes = Array.from({ length: bits / words }, (_, index) => {
    const width = index + 1;
    return `r:WIDTH>=${width} r:SIZE>=${Math.ceil(bits / width)} %i${index > 0 ? ' %u' : ''}`;
  });
  return `select -set macros ${shapes.join(' ')} t:$mem_v2 %i r:WR_PORTS>0 %i`;
}
