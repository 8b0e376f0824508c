import { Command, CommanderError } from 'commander';
import { messageOf } from '../explore/point/failure.ts';
import { InputError } from '../common/input-error.ts';
import { ApiError } from './client/api.ts';
import { commands } from './commands/index.ts';
import { hostCommand } from './commands/up.ts';
import { loadOwnDesigns } from './own-designs.ts';
import {
  exitCodes,
  interrupted,
  interruptionExitCode,
  note,
  UsageError,
  watchForInterruption,
} from './terminal.ts';
import { version } from './version.ts';

const ENVIRONMENT = `
Examples:
  ridgeline run examples/lmul-vs-ieee.yaml
  ridgeline run --help

Environment:
  RIDGELINE_HOME    where the embedded stack keeps its state (default: ~/.ridgeline)
  RIDGELINE_URL     a cluster to use in place of the embedded stack
  RIDGELINE_TOKEN   the access token for that cluster
  RIDGELINE_DESIGNS paths as for --designs, with colons between them`;

const program = new Command('ridgeline')
  .description('Design-space exploration for hardware accelerators')
  .version(version)
  .addHelpText('after', ENVIRONMENT);
for (const command of commands) program.addCommand(command);
program.addCommand(hostCommand, { hidden: true });
program.hook('preAction', async (_, command) => {
  if (command.options.some(({ long }) => long === '--designs')) {
    await loadOwnDesigns(command.opts<{ designs?: string[] }>().designs);
  }
});
throwInsteadOfExiting(program);

watchForInterruption();
void main();

async function main(): Promise<never> {
  await program.parseAsync().catch((error: unknown) => {
    process.exitCode = report(error);
  });
  // Libraries may leave timers and sockets behind. Writes to a pipe must get out first.
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write('', resolve));
  }
  process.exit();
}

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().showHelpAfterError('Add --help for usage.');
  command.commands.forEach(throwInsteadOfExiting);
}

/** Says what went wrong, and returns the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : exitCodes.badInput;
  if (interrupted.aborted) return interruptionExitCode();
  const detail =
    process.env.RIDGELINE_LOG_LEVEL === 'debug' && error instanceof Error && error.stack;
  note(`ridgeline: ${detail || messageOf(error)}`);
  const isBadInput =
    error instanceof UsageError ||
    error instanceof InputError ||
    (error instanceof ApiError && error.status < 500);
  return isBadInput ? exitCodes.badInput : exitCodes.failed;
}
