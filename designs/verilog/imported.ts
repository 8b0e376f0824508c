import { fromYosysJson, type Imported, type Port } from '../../rtl/index.ts';
import type { WorkloadFiles } from '../family.ts';
import { refuse } from '../network/refuse.ts';
import type { VerilogHardware } from './schema.ts';
import { innerModule } from './scripts.ts';

type Values = Partial<Record<string, string>>;

interface YosysModule {
  ports: Partial<Record<string, { signed?: number }>>;
  netnames: Record<string, { attributes: Values }>;
  cells: Record<string, { parameters: Values }>;
}

type Netlist = Imported & {
  /** Some register or RAM starts at other than 0. */
  hasInitialValues: boolean;
};

const signedType = /^([\w ]+ signed\b|(byte|(short|long)?int|integer)\b(?! unsigned))/;

/** A job asks several times, and a large netlist takes seconds. */
const netlists = new WeakMap<WorkloadFiles, Netlist>();

export function importNetlist({ top, clock }: VerilogHardware, files: WorkloadFiles): Netlist {
  const known = netlists.get(files);
  if (known) return known;
  const text = new TextDecoder().decode(files['imported.json']);
  const design = JSON.parse(text) as { modules: Partial<Record<string, YosysModule>> };
  const { ports = {}, netnames = {}, cells = {} } = design.modules[top] ?? {};
  for (const { attributes } of Object.values(netnames)) {
    const port = ports[attributes.type_of?.replace('port ', '') ?? ''];
    if (port && signedType.test(attributes.typename ?? '')) port.signed = 1;
  }
  const initialValues = [
    ...Object.values(netnames).map(({ attributes }) => attributes.init),
    ...Object.values(cells).map(({ parameters }) =>
      parameters.WR_PORTS?.includes('1') ? parameters.INIT : '',
    ),
  ];
  const netlist = {
    ...fromYosysJson(design, { top, clock }),
    hasInitialValues: initialValues.some((bits) => bits?.includes('1')),
  };
  netlists.set(files, netlist);
  return netlist;
}

/**
 * Yosys's own text, under the imported module's port names. It keeps asynchronous resets and byte
 * enables, which that module builds from gates.
 */
export function verilogOf(hardware: VerilogHardware, files: WorkloadFiles): string {
  const { module, clock, portNames } = importNetlist(hardware, files);
  const inner = new TextDecoder().decode(files['imported.v']);
  // Synthesis reads this with Yosys's own preprocessor.
  if (/`|\$readmem/.test(inner)) refuse('A name in the design could reach other files');

  const declare = (direction: string) => (port: Port) =>
    `${direction} [${port.width - 1}:0] ${port.name}`;
  const ports = [
    ...(module.hasClock ? ['input clk'] : []),
    ...module.inputs.map(declare('input')),
    ...module.outputs.map(declare('output')),
  ];
  const connections = [
    ...portNames,
    ...(clock ? [[clock, module.hasClock ? 'clk' : "1'b0"] as const] : []),
  ].map(([theirs, ours]) => `.\\${theirs} (${ours})`);
  let instance = 'ridgeline_core';
  while ([...portNames.values()].includes(instance)) instance += '_';
  return `${withQuickInitialWords(inner)}
module ${module.name} (
  ${ports.join(',\n  ')}
);
  \\${innerModule(hardware.top)} ${instance} (
    ${connections.join(',\n    ')}
  );
endmodule
`;
}

/**
 * Yosys takes quadratic time to read a long `initial` block, so each word gets its own. Given a RAM's
 * first word, synthesis takes those that are missing as 0, so it need not read the zeros at all.
 */
function withQuickInitialWords(verilog: string): string {
  const written = new Set(verilog.match(/(?<=^ +)(\\\S+ |[\w$]+)(?=\[.* <= )/gm));
  return verilog.replace(/^ {2}initial begin\n([^]*?)^ {2}end\n/gm, (_, body: string) => {
    const isRam = written.has(/\\\S+ |[\w$]+/.exec(body)?.[0] ?? '');
    const lines = (body.match(/\S.*\n/g) ?? []).map((line) => `  initial ${line}`);
    const isZero = (line: string, at: number) => isRam && at > 0 && /'[bdh]0+;\n$/.test(line);
    const zeros = lines.filter(isZero).join('');
    const others = lines.filter((line, at) => !isZero(line, at)).join('');
    return others + (zeros && `\`ifndef SYNTHESIS\n${zeros}\`endif\n`);
  });
}
