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
  ['-GWIDTH=3', 'all.f:1: the option "-GWIDTH=3" is not known'],
  ['-f all.f', 'all.f lists itself'],
  ['-y', 'all.f:1: -y needs a value'],
])('refuses the list %j', (list, message) => {
  expect(() => packSources(['all.f'], folderWith({ 'all.f': list }), [])).toThrow(message);
});
