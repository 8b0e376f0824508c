/** The Yosys scripts that turn a user's sources into word-level cells, as JSON and as Verilog. */

/** What the user's top module is called inside the module that is synthesised. */
export const innerModule = (top: string) => `${top}_imported`;

/** The commands with which a reader gives one module, and with which it keeps the hierarchy. */
export interface Reader {
  flat: string[];
  hierarchical: string[];
}

export function slangReader(top: string, values: (readonly [string, string])[]): Reader {
  const command = [
    `read_slang sources.sv --top ${top}`,
    '--threads 1',
    '--ignore-timing',
    '--ignore-assertions',
    '--allow-use-before-declare',
    '--relax-enum-conversions',
    '--unroll-limit 1000000',
    ...values.map(([name, value]) => `-G ${name}=${value}`),
  ].join(' ');
  return { flat: [command], hierarchical: [`${command} --best-effort-hierarchy`] };
}

export function verilogReader(top: string): Reader {
  const hierarchical = [
    'read_verilog -sv -nopp -defer -noblackbox -nodisplay sources.v',
    `hierarchy -check -top ${top}`,
    'proc',
  ];
  const flat = [
    // This reader makes an undriven wire of a name that it cannot resolve.
    'logger -werror is.used.but.has.no.driver',
    ...hierarchical,
    'setattr -unset keep_hierarchy',
    'setattr -mod -unset keep_hierarchy',
    'flatten -noscopeinfo',
    'opt_expr',
    'opt_clean',
    'check',
  ];
  return { flat, hierarchical };
}

const tidying = [
  'delete t:$print t:$check',
  'opt_expr -mux_undef',
  // Takes out the latches that are always open.
  'opt_dff -nodffe -nosdff -keepdc t:$dlatch',
  'opt_clean',
  // The reader gives each bit of a word a write enable of its own, and each would be a macro.
  ...['opt_reduce', 'opt_merge', 'opt_clean', 'opt_reduce', 'opt_clean'],
  'memory_collect',
];

const writingVerilog = (top: string) => [
  // The simulators take what is still unknown as 0, and so must synthesis.
  'chtype -map $shiftx $shift',
  'setundef -zero -init',
  // Cells start at 0, so a bit that starts at 1 is stored inverted.
  'zinit',
  `rename ${top} ${innerModule(top)}`,
  'write_verilog -noattr -nostr imported.v',
];

const writingJson = 'write_json imported.json';

export function flatScript(top: string, { flat }: Reader): string {
  const lines = ['logger -werror Driver-driver', ...flat, ...tidying, writingJson];
  return [...lines, ...writingVerilog(top), ''].join('\n');
}

/** Its JSON serves only to compare modules and size them, so it is trimmed to the bits in use. */
export function hierarchicalScript(top: string, { hierarchical }: Reader): string {
  const lines = [...hierarchical, ...tidying, 'setundef -undriven -zero', ...writingVerilog(top)];
  return [...lines, 'wreduce', writingJson, ''].join('\n');
}
