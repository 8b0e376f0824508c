import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { unpack } from '../../designs/network/archive.ts';
import { readingPlan } from '../../designs/verilog/plan.ts';
import { inspectSources } from '../../designs/verilog/upload.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { packSources } from './sources.ts';

it('sends along what the sources read, and compiles no memory contents', () => {
  const folder = scratchFolder();
  const top = '$readmemb("rom.txt", a); $readmemh( "words.odd", b); $display("notes.md");';
  writeFileSync(join(folder, 'top.v'), top);
  for (const name of ['rom.txt', 'words.odd', 'notes.md', 'boot.vmem'])
    writeFileSync(join(folder, name), '1');
  const archive = unpack(packSources(['top.v', 'boot.vmem'], folder, []));
  expect([...archive.keys()]).toEqual(['top.v', 'rom.txt', 'words.odd', 'boot.vmem', 'files.f']);
  expect(Buffer.from(archive.get('files.f')!).toString()).toBe('./top.v\n');
});

function folderWith(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** What Yosys would be given, without its line directives. */
function compiledText(sources: string[], folder: string, defines = {}): string {
  const source0 = inspectSources(packSources(sources, folder, [])).content;
  const plan = readingPlan({ sources: ['mine'], top: 'top', defines }, { source0 });
  return plan['sources.sv']!.replace(/`line.*/g, '')
    .replace(/\s+/g, ' ')
    .trim();
}

it('follows a file list with its include folders, defines, libraries and inner lists', () => {
  const folder = folderWith({
    'sim/all.f': `// The chip
      +incdir+../second+../first+../absent +define+A=3+B -Wall --top-module top
      /* -f old.f
      */ -F \${IP}/ip.f
      -y ../lib +libext+.sv -v ../cells.sv
      rtl/my top.sv # from where the sweep is`,
    'ip/ip.f': '-DC=5\r\nip.sv\r\n',
    'ip/ip.sv': 'module ip; endmodule',
    'first/w.svh': '1',
    'second/w.svh': '2',
    'second/other.sv': '',
    'lib/ip.sv': 'module ip; wrong u(); endmodule',
    'lib/leaf.sv': 'module leaf; gate u(); endmodule',
    'lib/unused.sv': 'module unused; endmodule',
    'cells.sv': 'module gate; endmodule',
    'rtl/my top.sv': 'module top; ip a(); leaf #(`A, `B, `C, `include "w.svh"\n) b(); endmodule',
  });
  vi.stubEnv('IP', join(folder, 'ip'));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(compiledText(['sim/all.f', 'first'], folder, { C: 6 })).toBe(
    'module ip; endmodule module top; ip a(); leaf #(3, 1, 6, 2 ) b(); endmodule ' +
      'module leaf; gate u(); endmodule module gate; endmodule',
  );
});

it.each([
  ['\nabsent.v', 'all.f:2: there is no file "absent.v"'],
  ['$NOT_SET_ANYWHERE/a.v', 'all.f:1: the variable $NOT_SET_ANYWHERE is not set'],
  ['-pvalue+W=3', 'all.f:1: the option "-pvalue+W=3" is not known'],
  ['-f all.f', 'all.f lists itself'],
  ['-y', 'all.f:1: -y needs a value'],
])('refuses the list %j', (list, message) => {
  expect(() => packSources(['all.f'], folderWith({ 'all.f': list }), [])).toThrow(message);
});

const core = (name: string, rest: string) => `CAPI=2:\nname: ${name}\n${rest}`;
const cores = {
  'chip/chip.core': core(
    'acme:soc:chip:1.0',
    `filesets:
  rtl:
    file_type: systemVerilogSource
    depend: [">=acme:ip:part:0.1", "tool_vivado? (acme:ip:absent)"]
    files:
      - inc/w.svh: {is_include_file: true}
      - "tool_quartus? (absent.sv)"
      - "!tool_quartus? (top.sv)"
      - pins.xdc: {file_type: xdc}
  bench: {files: [absent.sv], file_type: verilogSource}
targets:
  default: {filesets: [rtl], parameters: [N=4, M, OTHER=1, FAST=true, SLOW]}
  sim: {filesets: [rtl, bench]}
parameters:
  N: {datatype: int, paramtype: vlogparam}
  M: {datatype: int, paramtype: vlogparam, default: 2}
  OTHER: {datatype: int, paramtype: vlogparam}
  FAST: {datatype: bool, paramtype: vlogdefine}
  SLOW: {datatype: bool, paramtype: vlogdefine, default: false}`,
  ),
  'chip/inc/w.svh': '7',
  'chip/top.sv':
    'module top #(N = `FAST, M = `include "w.svh"\n); `ifdef SLOW wire w; `endif endmodule',
  'ip/part.core': core(
    'acme:ip:part:0.2',
    `filesets:
  rtl: {files: [part.sv], file_type: systemVerilogSource}
  bench: {files: [absent.sv], file_type: systemVerilogSource}
targets: {default: {filesets: [rtl, "is_toplevel? (bench)"]}}`,
  ),
  'ip/part.sv': 'module part; endmodule',
  'ip/broken.core': 'CAPI=2:\n[',
};

it("follows a FuseSoC core's default target, with its dependencies and parameters", () => {
  const folder = folderWith(cores);
  expect(compiledText(['chip/chip.core'], folder)).toBe(
    'module part; endmodule module top #(N = 1, M = 7 ); endmodule',
  );
  const source0 = inspectSources(packSources(['chip/chip.core'], folder, [])).content;
  const plan = readingPlan({ sources: ['mine'], top: 'top', M: 3 }, { source0 });
  expect(plan['read.ys']!.match(/-G \S+/g)).toEqual(['-G N=4', '-G M=3']);
});

it.each([
  [{ 'ip/FUSESOC_IGNORE': '' }, 'chip.core: it needs >=acme:ip:part:0.1, which is not under'],
  [{ 'copy/part.core': cores['ip/part.core'] }, /which could be \S+part.core or \S+part.core/],
  [{ 'chip/chip.core': 'CAPI=1\n[main]' }, 'chip.core: it is no core of CAPI 2'],
])('refuses a core with %j', (files, message) => {
  const folder = folderWith({ ...cores, ...files });
  expect(() => packSources(['chip/chip.core'], folder, [])).toThrow(message);
});
