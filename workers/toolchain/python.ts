import { runCommand } from '../runner/process-group.ts';
import { pythonMinors } from './pins.ts';

interface Python {
  executable: string;
  version: string;
  /** Names the binary interface, as in `cpython-311-x86_64-linux-gnu`. */
  abi: string;
  /** The C library, as in `glibc 2.36`. Empty on other systems. */
  libc: string;
}

const PROBE = `
import json, os, platform, sys, sysconfig
try: libc = os.confstr("CS_GNU_LIBC_VERSION") or ""
except (ValueError, OSError): libc = ""
print(json.dumps(dict(executable=sys.executable, version=platform.python_version(),
                      abi=sysconfig.get_config_var("SOABI") or "", libc=libc)))`;

let found: Promise<Python> | undefined;

/** The interpreter that carries the tools: `RIDGELINE_PYTHON`, or the first suitable on the path. */
export function findPython(): Promise<Python> {
  found ??= search().catch((error: unknown) => {
    found = undefined;
    throw error;
  });
  return found;
}

async function search(): Promise<Python> {
  const { oldest, newest } = pythonMinors;
  const minors = Array.from({ length: newest - oldest + 1 }, (_, index) => newest - index);
  const named = process.env.RIDGELINE_PYTHON;
  const candidates = named
    ? [named]
    : ['python3', ...minors.map((minor) => `python3.${minor}`), 'python'];

  const unsuitable: string[] = [];
  for (const candidate of candidates) {
    const python = await probe(candidate);
    if (!python) continue;
    if (minors.some((minor) => python.abi.startsWith(`cpython-3${minor}`))) return python;
    unsuitable.push(`${candidate} is ${python.version}`);
  }
  const seen = unsuitable.join(', ') || (named ? `${named} does not run` : 'none is on the path');
  throw new Error(
    `Ridgeline needs CPython 3.${oldest} to 3.${newest}, but ${seen}. ` +
      'Install one, or name it in RIDGELINE_PYTHON.',
  );
}

async function probe(command: string): Promise<Python | undefined> {
  try {
    return JSON.parse(await runCommand(command, ['-c', PROBE])) as Python;
  } catch {
    return undefined;
  }
}
