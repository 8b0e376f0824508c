import { copyFile, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { toVerilog, type Module } from '../../rtl/index.ts';
import { toVerilogModules } from '../../rtl/internal.ts';
import { runCommand } from '../../workers/runner/process-group.ts';
import { NoFigure, runLimited, type Costs, type PeerJob } from './peer.ts';
import { besideThis, runOnOneCore, stopwatch } from './process.ts';
import type { RecordLayout } from './tape.ts';

/** The options that Verilator's manual gives for speed. Our engines check no assertions either. */
const verilate = [
  ...['verilator', '--cc', '--exe', '-O3', '--x-assign', 'fast', '--x-initial', 'fast'],
  ...['--noassert', '-DSYNTHESIS', '-Wno-fatal', '-Wno-lint', '--prefix', 'Vtop', '--Mdir', '.'],
  ...['-CFLAGS', '-std=c++17 -march=native'],
];
const make = [
  ...['make', '-f', 'Vtop.mk', 'OPT_FAST=-O3', 'OPT_GLOBAL=-O3'],
  ...['VM_PARALLEL_BUILDS=1', 'VM_FAST=fast', 'VM_SLOW=slow'],
  // ccache would make a cold compile warm.
  'OBJCACHE=',
];

/**
 * Each of Verilator's many files spends a second on headers, which on one core is waste. They become
 * two: the code that runs in every cycle, and the code that runs once and is not optimised.
 */
async function joinSources(folder: string): Promise<void> {
  const sources = (await readdir(folder)).filter((file) => file.endsWith('.cpp'));
  for (const part of ['fast', 'slow']) {
    const own = sources.filter((file) => /__(Slow|Syms)\.cpp$/.test(file) === (part === 'slow'));
    await writeFile(
      join(folder, `${part}.cpp`),
      own.map((file) => `#include "${file}"\n`),
    );
  }
}

/** Verilator's library is the same for all designs, so it is built once and not timed. */
const libraryObjects = ['verilated.o', 'verilated_dpi.o', 'verilated_threads.o'];
let libraryFolder: string | undefined;

async function provideLibrary(folder: string): Promise<void> {
  if (libraryFolder) {
    for (const file of libraryObjects)
      await copyFile(join(libraryFolder, file), join(folder, file));
  } else {
    await runOnOneCore([...make, ...libraryObjects], { cwd: folder });
    libraryFolder = folder;
  }
}

/**
 * By default Verilator writes out the code of each PE. With its inputs kept as variables, all PEs
 * share one function, which runs half as fast again and compiles several times faster.
 */
function sharingCode(top: Module): string {
  const rules = toVerilogModules(top)
    .filter(({ keep }) => keep)
    .flatMap(({ name, text }) => [
      `no_inline -module "${name}"`,
      ...[...text.matchAll(/^ +input (?:\[.*\] )?(?!clk\b)(\w+)/gm)].map(
        ([, port]) => `public_flat_rd -module "${name}" -var "${port!}"`,
      ),
    ]);
  return ['`verilator_config', ...rules, ''].join('\n');
}

function portMacros(name: string, { ports, words }: RecordLayout): string {
  const calls = ports.map((port) => `X(${port.name}, ${port.at})`).join(' ');
  return `#define ${name}S(X) ${calls}\n#define ${name}_WORDS ${words}\n`;
}

export async function verilator(job: PeerJob): Promise<Costs> {
  const { top, layout, folder } = job;
  await runCommand('verilator', ['--version']).catch(() => {
    throw new NoFigure('verilator is not installed');
  });
  await writeFile(join(folder, 'design.v'), toVerilog(top));
  await writeFile(join(folder, 'design.vlt'), sharingCode(top));
  await writeFile(
    join(folder, 'ports.h'),
    portMacros('INPUT', layout.inputs) + portMacros('OUTPUT', layout.outputs),
  );

  const verilating = stopwatch();
  const sources = ['design.vlt', 'design.v', besideThis('driver.cpp')];
  await runLimited(job, [...verilate, '--top-module', top.name, ...sources]);
  const verilate_s = verilating();
  await joinSources(folder);
  await provideLibrary(folder);
  const making = stopwatch();
  await runLimited(job, make);
  const compile_s = verilate_s + making();

  const printed = await runOnOneCore([join(folder, 'Vtop'), job.inputsFile, job.outputsFile]);
  return { ...(JSON.parse(printed) as Omit<Costs, 'compile_s'>), compile_s };
}
