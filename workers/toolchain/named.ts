import { resolve } from 'node:path';
import { messageOf } from '../../explore/point/failure.ts';
import { runCommand } from '../runner/process-group.ts';

const programs = {
  temporal: { variable: 'RIDGELINE_TEMPORAL', versionFlag: '--version' },
  yosys: { variable: 'RIDGELINE_YOSYS', versionFlag: '-V' },
  openroad: { variable: 'RIDGELINE_OPENROAD', versionFlag: '-version' },
};
type Program = keyof typeof programs;

/** The executable that the user named in place of a provisioned one, if any. */
export function namedExecutable(program: Program): string | undefined {
  const named = process.env[programs[program].variable];
  if (!named) return undefined;
  // Tools run in other folders, where a relative path would lead nowhere.
  return named.includes('/') ? resolve(named) : named;
}

const versions = new Map<string, Promise<string>>();

/** What a named executable says of itself. It is asked once. */
export function namedVersion(program: Program, executable: string): Promise<string> {
  const { variable, versionFlag } = programs[program];
  const version =
    versions.get(executable) ??
    runCommand(executable, [versionFlag])
      .then((printed) => printed || Promise.reject(new Error('it printed no version')))
      .catch((error: unknown) => {
        versions.delete(executable);
        throw new Error(`${variable} names ${executable}, which does not run: ${messageOf(error)}`);
      });
  versions.set(executable, version);
  return version;
}
