import { spawnSync } from 'node:child_process';

const longestCompilationMs = 300_000;

/** A C compiler that takes GCC's options, aimed at this machine's processor. */
export interface Compiler {
  readonly command: string;
  readonly target: readonly string[];
  /** What it predefines, which tells its version and every feature of the processor. */
  readonly macros: string;
}

const found = new Map<string, Compiler | Error>();

/** `RIDGELINE_CC`, or else the first usual name that works. Throws the reason if there is none. */
export function findCompiler(): Compiler {
  const named = process.env.RIDGELINE_CC ?? '';
  const compiler = found.get(named) ?? probe(named ? [named] : ['cc', 'gcc', 'clang']);
  found.set(named, compiler);
  if (compiler instanceof Error) throw compiler;
  return compiler;
}

function probe(commands: readonly string[]): Compiler | Error {
  const reasons = new Set<string>();
  for (const command of commands) {
    // Some compilers for Arm know no `native`, and every such processor has NEON.
    for (const target of [['-march=native'], []]) {
      try {
        const macros = runCompiler(command, [...target, '-dM', '-E', '-x', 'c', '-'], '');
        return { command, target, macros };
      } catch (error) {
        reasons.add((error as Error).message);
      }
    }
  }
  return new Error(`no C compiler works: ${[...reasons].join('; ')}`);
}

export function defines({ macros }: Compiler, macro: string): boolean {
  return macros.includes(`#define ${macro} `);
}

/** Returns what the compiler prints. Its temporary files go into `folder`. */
export function runCompiler(
  command: string,
  args: readonly string[],
  source: string,
  folder?: string,
): string {
  const { error, status, signal, stdout, stderr } = spawnSync(command, args, {
    input: source,
    encoding: 'utf8',
    env: { ...process.env, ...(folder && { TMPDIR: folder }) },
    timeout: longestCompilationMs,
    killSignal: 'SIGKILL',
  });
  if (status === 0) return stdout;
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ENOENT') throw new Error(`${command} was not found`);
  // A compiler that fails before it has read its input breaks the pipe, and says why itself.
  if (error && code !== 'EPIPE') throw new Error(`${command} failed with ${code ?? error.message}`);
  const lines = stderr.trim().split('\n');
  const complaint = (lines.find((line) => line.includes('error')) ?? lines[0]!).slice(0, 300);
  const ending = signal ? `was killed by ${signal}` : `exited with code ${String(status)}`;
  throw new Error(`${command} ${ending}${complaint && `: ${complaint}`}`);
}
