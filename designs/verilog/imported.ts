import { fromYosysJson, type Imported, type Port } from '../../rtl/index.ts';
import type { WorkloadFiles } from '../family.ts';
import { refuse } from '../network/refuse.ts';
import { INNER_MODULE, TYPE_WITNESS } from './plan.ts';
import type { VerilogHardware } from './schema.ts';

type Values = Partial<Record<string, string>>;

interface YosysModule {
  ports: Record<string, { signed?: number }>;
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
  for (const [name, port] of Object.entries(ports)) {
    if (signedType.test(netnames[TYPE_WITNESS + name]?.attributes.typename ?? '')) port.signed = 1;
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
 * enables, which that module builds from gates. But cells have no initial values, so a design with
 * some is synthesised from the module, whose state starts at 0.
 */
export function verilogOf(hardware: VerilogHardware, files: WorkloadFiles): string | undefined {
  const { module, clock, portNames, hasInitialValues } = importNetlist(hardware, files);
  if (hasInitialValues) return undefined;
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
  return `${inner}
module ${module.name} (
  ${ports.join(',\n  ')}
);
  ${INNER_MODULE} ridgeline_core (
    ${connections.join(',\n    ')}
  );
endmodule
`;
}
