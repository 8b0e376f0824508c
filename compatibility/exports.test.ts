import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { compileAgainstPackage, errorsIn } from './declarations.ts';
import { programOf, recordedVersions } from './releases.ts';

it('compiles the program of every release against the types that the package ships', () => {
  const programs = recordedVersions().map(programOf);
  const { program } = compileAgainstPackage(
    fileURLToPath(new URL('..', import.meta.url)),
    programs,
  );
  expect(programs.flatMap((path) => errorsIn(program, path))).toEqual([]);
});
