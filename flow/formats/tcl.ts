import type { Plan } from '../tool-run.ts';

/** One Tcl word that stands for exactly this text, whatever is in it. */
export function word(text: string): string {
  const escape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[^\w.]/g, escape) || '{}';
}

export function list(texts: string[]): string {
  return `[list ${texts.map(word).join(' ')}]`;
}

/** Lets a script report numbers to `readFigures`. */
const prelude = `
close [open figures.txt w]
proc figure {name value} {
  set file [open figures.txt a]
  puts $file "$name $value"
  close $file
}
`;

export function readFigures(text: string): Map<string, number> {
  const lines = text
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  return new Map(lines.map(([name = '', value]) => [name, value ? Number(value) : Number.NaN]));
}

/** OpenROAD's Python module does not raise Tcl errors, and may abort in an orderly exit. */
const driver = `import os, sys
from openroad import Design, Tech

tech = Tech()
design = Design(tech)

def source(script):
    failed = design.evalTclString('catch {source %s} message' % script) != '0'
    if failed:
        # OpenROAD has printed its own errors, and leaves only their ids as the message.
        design.evalTclString('if {![regexp {^[A-Z]+-[0-9]+$} $message]} {puts "Error: $message"}')
    design.evalTclString('flush stdout')
    if failed:
        os._exit(1)

`;

/** A plan that runs Tcl scripts in OpenROAD, with any Python statements that Tcl lacks between. */
export function openroadPlan<Output extends string>(
  stages: ({ name: string; tcl: string } | { python: string })[],
  files: Plan<Output>['files'],
  outputs: Output[],
): Plan<Output | 'figures.txt'> {
  const all = [{ name: 'prelude', tcl: prelude }, ...stages];
  const calls = all.map((stage) => ('tcl' in stage ? `source('${stage.name}.tcl')` : stage.python));
  const scripts = all.flatMap((stage) =>
    'tcl' in stage ? [[`${stage.name}.tcl`, stage.tcl] as const] : [],
  );
  return {
    tool: 'openroad',
    script: 'run.py',
    files: {
      'run.py': `${driver}${calls.join('\n')}\nsys.stdout.flush()\nos._exit(0)\n`,
      ...Object.fromEntries(scripts),
      ...files,
    },
    outputs: [...outputs, 'figures.txt'],
  };
}
