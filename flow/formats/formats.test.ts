import { describe, expect, it } from 'vitest';
import { Workbench } from '../../testing/physical.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { flowContextOf } from '../../workers/steps/flow-context.ts';
import { toolVersion } from '../../workers/toolchain/index.ts';
import { readGeometry } from './lef.ts';
import { macroFigures, makeMacro } from '../memory/macro.ts';
import { type Netlist, parseNetlist, writeNetlist } from './netlist.ts';
import { withPinCapacitance } from './spef.ts';
import { openroadPlan, word } from './tcl.ts';

describe('a netlist', () => {
  it('is read as it was written, with ports named like keywords and nets', () => {
    const netlist: Netlist = {
      name: 'module',
      ports: [
        { name: 'input', direction: 'input', nets: ['input[0]', 'input[1]'] },
        { name: 'n3', direction: 'output', nets: ['n3'] },
      ],
      cells: [
        { name: 'u_ram', type: 'ram', pins: { address: ['input[1]', 'n_3'], data: ['n3'] } },
        { name: 'u_gate', type: 'INV', pins: { A: ['input[0]'], Y: ['n_3'] } },
      ],
    };
    const verilog = writeNetlist(netlist);
    expect(verilog).toContain('.address({n_3, \\input [1]})');
    expect(parseNetlist(verilog)).toEqual(netlist);
    expect(() => parseNetlist(verilog.slice(0, -20))).toThrow('cut short');
  });

  it('has its assignments resolved and its open pins left out', () => {
    const { ports, cells } = parseNetlist(
      'module m (a, y); input [1:0] a; output y; R r (.A(a), .Y(n), .Z()); assign y = n; endmodule',
    );
    expect(ports[1]!.nets).toEqual(['n']);
    expect(cells[0]!.pins).toEqual({ A: ['a[0]', 'a[1]'], Y: ['n'] });
  });
});

it("reads LEF sizes and layers past properties, comments and other groups' layers", () => {
  const { sizes, layers } = readGeometry([
    `PROPERTYDEFINITIONS\n  LAYER LEF58_PITCH STRING ;\nEND PROPERTYDEFINITIONS
LAYER M1 # WIDTH 9 ;\n TYPE ROUTING ; PROPERTY X " ; WIDTH 7 ; " ; WIDTH 0.1 ; PITCH 0.3 0.2 ;
  DIRECTION HORIZONTAL ;\nEND M1
LAYER V1\n TYPE CUT ;\nEND V1
VIA V12\n  LAYER M1 ;\nEND V12`,
    'MACRO INV\n SITE core ;\n SIZE 0.4 BY 1.4 ;\n PIN INV_A\n END INV_A\nEND INV',
  ]);
  expect([...sizes]).toEqual([['INV', { width: 0.4, height: 1.4 }]]);
  expect(layers).toEqual([
    { name: 'M1', isHorizontal: true, pitch: 0.2, width: 0.1, hasParasitics: false },
  ]);
});

it("gives a net's pins the capacitance that its nodes do not account for", () => {
  const net = (capacitances: string) =>
    `*D_NET a 1\n*CONN\n*P a I\n*I u:A I *D INV\n*CAP\n${capacitances}*RES\n1 a u:A 2\n*END\n`;
  expect(withPinCapacitance(net('1 a:1 0.5\n'))).toBe(
    net('1 a:1 0.5\n2 a 0.250000\n3 u:A 0.250000\n'),
  );
  expect(withPinCapacitance(net('1 a:1 1\n'))).toBe(net('1 a:1 1\n'));
});

it.each([
  // Words, bits, µm², µW, ns and fJ of the fakeram45 macros of OpenROAD-flow-scripts.
  [64, 32, 1241, 82, 0.164, 796],
  [256, 32, 5066, 290, 0.201, 1874],
  [1024, 32, 16406, 798, 0.293, 3566],
  [512, 64, 17301, 823, 0.293, 5300],
  [2048, 39, 45479, 1877, 0.321, 6855],
])('models a single-port %i×%i macro within 10%%', (words, width, ...published) => {
  const scale = { area: 1, delay: 1, energy: 1, leakage: 1 };
  const model = macroFigures(makeMacro({ words, width, reads: [], writes: 1 }), scale);
  [model.areaUm2, model.leakageUw, model.accessNs, model.accessFj].forEach((figure, index) => {
    expect(Math.abs(figure / published[index]! - 1)).toBeLessThan(0.1);
  });
});

it('keeps any text as text in Tcl', async () => {
  const texts = ['', 'a b', '[exit]', '$x', '{', '"', '\\', 'a;\nb', '#', '{*}x', 'µ', 'a-f'];
  const tcl = `set file [open out.txt w]
fconfigure $file -encoding utf-8
${texts.map((text) => `puts -nonewline $file ${word(text)}; puts -nonewline $file |`).join('\n')}
close $file`;
  const plan = openroadPlan([{ name: 'echo', tcl }], {}, ['out.txt']);
  const context = flowContextOf(await new Workbench(scratchFolder()).context('analyze'));
  const { outputs } = await context.runPlan('echo', plan, await toolVersion('openroad'));
  expect(outputs['out.txt']).toBe(`${texts.join('|')}|`);
});
