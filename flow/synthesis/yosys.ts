import { StepFailure } from '../../explore/point/failure.ts';
import type { Flow } from '../../explore/sweep/flow.ts';
import { outputLoadFf } from '../analysis/constraints.ts';
import { macroThreshold } from '../memory/macro.ts';
import type { Pdk } from '../pdk/pdk.ts';
import type { Plan } from '../tool-run.ts';
import { gatingPasses } from './clock-gating.ts';
import { mappingLiberty } from './mapping-liberty.ts';
import { unitTop } from './yosys-design.ts';

export type Strategy = Flow['synthesis'];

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

interface Recipe {
  /** Yosys passes that choose the structure of arithmetic. */
  arithmetic: string;
  /** The `techmap` file for carry chains. */
  carries: string;
  abc: string;
}

const rippleCarries = `
(* techmap_celltype = "$lcu" *)
module _80_ripple #(parameter WIDTH = 1) (input [WIDTH-1:0] P, G, input CI, output [WIDTH-1:0] CO);
  wire [WIDTH:0] carries = {CO, CI};
  assign CO = G | (P & carries[WIDTH-1:0]);
endmodule
`;

const recipes: Record<Exclude<Strategy, 'energy'>, Recipe> = {
  area: {
    arithmetic: '',
    carries: 'ripple.v',
    abc: 'strash; dc2; dc2; dch; amap -m -F 20\ntopo; buffer -p -N 10\n',
  },
  speed: {
    arithmetic: 'alumacc',
    carries: '+/choices/sklansky.v',
    abc: `&get -n; &st; &dch; &nf; &st; &syn2; &if -g -K 6; &synch2; &if -g -K 6; &synch2; &nf; &put
topo; buffer -c -p -N 10; topo; upsize -c; dnsize -c
`,
  },
};

/** Maps one unit, flattened, to library cells. Memories of macro size stay `$mem_v2` cells. */
export function mappingPlan(
  unit: string,
  pdk: Pdk,
  strategy: Strategy,
  clockGating: boolean,
): Plan<'mapped.json'> {
  const recipe = recipes[strategy === 'energy' ? 'area' : strategy];
  const libraries = mappingLiberty(pdk);
  const liberty = Object.keys(libraries)
    .map((file) => `-liberty ${file}`)
    .join(' ');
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
${recipe.arithmetic}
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
techmap -map +/techmap.v -map ${recipe.carries}
opt -fast
${clockGating ? gatingPasses(pdk) : ''}
rename -wire -suffix _reg t:$_*DFF* t:$_DLATCH*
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
      'unit.json': unit,
      'abc.script': recipe.abc,
      'ripple.v': rippleCarries,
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
