import { describe, expect, test } from 'vitest';
import { machineFor, randomProgram } from '../../../testing/topopt.ts';
import { assemble, executable } from './assemble.ts';
import { disassemble, hexOf, readHex } from './disassemble.ts';
import type { OpcodeSet } from './encoding.ts';
import { readSource } from './source.ts';

const hex = (source: string, set?: OpcodeSet) => assemble(source, set).words.map(hexOf);
/** Its loads are on line 2, its arithmetic on line 4 and its stores on line 6. */
const packet = ({ length = 'single', load = '', run = '', store = '' }) =>
  `pstart ${length}\n${load}\nestart\n${run}\neend\n${store}\npend\n`;
const arithmetic = (run: string, set?: OpcodeSet) => hex(packet({ run }), set)[2];

describe('encoding', () => {
  test("matches words from the thesis author's assembler", () => {
    expect(arithmetic('add.is s1, s0, -0.2')).toBe('FCC03A08');
    expect(arithmetic('mac.kv v2, v2')).toBe('20004C11');
    expect(hex(packet({ length: 'nelemdof', store: 'st.fdof v0, r' }))[3]).toBe('00001947');
    expect(hex('back:\ntend\nbge s1, s2, back')[1]).toBe('FE43FFC3');
  });

  test('gives the framing and timer instructions their lengths', () => {
    expect(hex(`tstart clear\ntstart run\n${packet({ length: 'double' })}tend`).join(' ')).toBe(
      '00001480 00001482 00001183 00001282 00000282 00000182 00000482',
    );
  });

  test('only warns of an access that does not suit its packet, for the thesis', () => {
    const { words, obstacles } = assemble(
      packet({ length: 'ndof', load: 'ld.dof v0, u' }),
      'thesis',
    );
    expect(obstacles).toEqual([
      { field: 'line 2', message: '.dof needs pstart nelemdof, not ndof' },
    ]);
    expect(disassemble(words, 'thesis')).toContain('ld.dof v0, u');
  });

  test('changes only the opcode for the thesis, which has no nez', () => {
    expect(arithmetic('add.is s1, s0, -0.2', 'thesis')).toBe('FCC03A04');
    expect(arithmetic('abs.xx x0, x1', 'thesis')).toBe('10000508');
    expect(arithmetic('abs.xx x0, x1')).toBe('1000050C');
    expect(() => arithmetic('nez.xx x0, x1', 'thesis')).toThrow('line 4: nez has no thesis opcode');
  });

  test.each([
    ['-8', 0x400],
    ['7.9921875', 0x3ff],
    ['0.00390625', 1],
    ['-0.00390625', 0],
    ['0.085786', 11],
    ['+25E-2', 32],
  ])('rounds the immediate %s', (value, bits) => {
    expect(parseInt(arithmetic(`mul.iv v0, v0, ${value}`)!, 16) >>> 21).toBe(bits);
  });

  test('splits a long forward offset over both fields', () => {
    expect(hex(`beq s3, s4, far\n${'tend\n'.repeat(512)}far:`)[0]).toBe('028601C0');
  });

  test('disassembles to text that assembles to the same words, in both opcode sets', () => {
    for (let seed = 0; seed < 20; seed++) {
      const source = randomProgram(machineFor([2, 2, 2]), seed).source.replaceAll('nez', 'abs');
      for (const set of ['head', 'thesis'] as const) {
        expect(disassemble(readHex(hex(source, set).join('\r\n')), set)).toBe(source);
      }
    }
  });

  test.each([
    ['0000003F', 'word 1 (0000003F): no head operation has the code 63'],
    ['80000482', 'has stray bits'],
    ['00000182', 'pend must follow eend'],
    ['482', 'line 1: expected 8 hex digits'],
  ])('refuses to disassemble %s', (text, message) => {
    expect(() => disassemble(readHex(text))).toThrow(message);
  });
});

describe('syntax', () => {
  const plain = hex(packet({ length: 'ndof', load: 'ld.vec v1, u', run: 'add.vv v0, v1, v2' }));

  test('minds neither case, commas, comments, surplus tokens, line ends nor UTF-16', () => {
    const text =
      '\uFEFF// é\r\nPSTART NDOF\r\n\tLD.VEC V1,U//x\r\nestart\r\nadd.vv v0 v1 v2 v3\r\neend\r\npend';
    for (const encoding of ['utf8', 'utf16le'] as const) {
      const { words, warnings } = assemble(readSource(Buffer.from(text, encoding)));
      expect(words.map(hexOf)).toEqual(plain);
      expect(warnings).toEqual([{ field: 'line 5', message: '"v3" is ignored' }]);
    }
  });

  test('drops nothing after a call in silence', () => {
    const macro = 'func stop() = { tend }\n';
    expect(assemble(`${macro}stop() now`).warnings).toEqual([
      { field: 'line 2', message: '"now" is ignored' },
    ]);
    expect(() => assemble(`${macro}stop() stop()`)).toThrow('each call needs a line of its own');
  });

  test('expands macros, whose labels are arguments', () => {
    const body = (label: string, vector: string) =>
      `${label}:\n${packet({ length: 'ndof', store: `st.vec v0, ${vector}` })}bne s1, s0, ${label}\n`;
    expect(hex(`wipe(one, u)\nfunc wipe(l, v) = {\n${body('l', 'v')}}\nwipe(two,R)`)).toEqual(
      hex(body('one', 'u') + body('two', 'r')),
    );
  });

  test.each([
    ['', 'the program has no instructions'],
    ['\nhalt', 'line 2: there is no instruction "halt"'],
    ['constructor', 'there is no instruction "constructor"'],
    ['pstart', 'line 1: expected a length (ndof, single'],
    ['pstart single\nestart\neend', 'line 1: this packet has no pend'],
    ['pstart single\npend', 'line 2: pend must follow eend'],
    ['add.ss s1, s1, s1', 'line 1: arithmetic must stand between estart and eend'],
    ['beq s0, s0, 4', 'line 1: expected a label of this program, found "4"'],
    ['a:\ntend\na:', 'line 3: the label a is also on line 1'],
    [
      `${packet({ run: 'in:' })}beq s0, s0, in`,
      'line 8: a branch must lead to a place between packets',
    ],
    [packet({ run: 'a:\nbeq s0, s0, a' }), 'line 5: a branch must stand outside packets'],
    [packet({ run: 'tend' }), 'line 4: tend must stand outside packets'],
    [packet({ run: 'ld.vec v0, u' }), 'line 4: a load must stand between pstart and estart'],
    [
      packet({ run: 'add.kv v0, v0' }),
      'line 4: expected a mode of add (vv, xv, sv, xx, sx, ss, iv, ix, is)',
    ],
    [packet({ run: 'red.sv x0, s0, v0' }), 'expected a mode of red (vv, xx), found "sv"'],
    [packet({ run: 'mac.vv v0, v0, v0' }), 'expected a register from s0 to s15, found "v0"'],
    [packet({ run: 'add.vv v4, v0, v0' }), 'expected a register from v0 to v3, found "v4"'],
    [packet({ run: 'add.xx x0, x1' }), 'expected a register from x0 to x7, found nothing'],
    [packet({ run: 'add.is s1, s0, 8' }), 'expected an immediate from -8 to 7.9921875, found "8"'],
    [packet({ run: 'add.is s1, s0, 7.999' }), 'expected an immediate'],
    [packet({ run: 'add.is s1, s0, 0x1' }), 'expected a number'],
    [
      packet({ run: 'mac.vv s1, v0, v0\nmac.iv s2, v0, 1' }),
      'line 5: a packet may have only one mac',
    ],
    [packet({ run: 'add.ss s1, s1, s1\n'.repeat(70) }), 'line 66: a packet may have 64 words'],
    [
      packet({ length: 'ndof', load: 'ld.dof v0, u' }),
      'line 2: .dof needs pstart nelemdof, not ndof',
    ],
    [packet({ length: 'nelemdof', load: 'ld.fdof v0, u' }), 'line 2: fdof can only be stored'],
    [packet({ length: 'nelemstep', store: 'st.fcn x0, x' }), 'line 6: fcn can only be loaded'],
    [packet({ length: 'ndof', load: 'ld.vec v0, uart' }), 'uart takes only st.vec and st.sel'],
    [packet({ length: 'ndof', load: 'ld.vec v0, w' }), 'expected a base'],
    ['func f(a) = {\npstart a\n}\nf(long)', 'line 2, called from line 4: expected a length'],
    ['func f(a) = {\ntend\n}\nf()', 'line 4: f(a) takes 1, not 0 arguments'],
    ['func f() = {\nf()\n}\nf()', 'line 2: a macro cannot call a macro'],
    ['func f() = {\ntend', 'line 1: this macro has no closing }'],
    ['g(1)', 'line 1: there is no macro "g"'],
  ])('refuses %j', (source, message) => {
    expect(() => assemble(source)).toThrow(message);
  });

  test.each([
    [packet({ length: 'ndof', store: 'st.vec v0, x' }), 'line 6: x is an element vector'],
    [
      packet({ length: 'nelemdof', load: 'ld.elem x0, u', store: 'st.dof v0, u' }),
      'line 6: passes would collide',
    ],
    ['tend\n'.repeat(1024), 'line 1024: the processor has room for 1023 instructions'],
  ])('assembles, but will not run, case %#', (source, message) => {
    expect(assemble(source).obstacles).toHaveLength(1);
    expect(() => executable(source)).toThrow(message);
  });
});
