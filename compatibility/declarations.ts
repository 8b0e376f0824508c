import { join } from 'node:path';
import ts from 'typescript';

/** The package's entry points, and the names under which the recorded programs import them. */
const entryPoints = [
  { specifier: 'ridgeline', namespace: 'ridgeline', file: 'designs/index.d.ts' },
  { specifier: 'ridgeline/rtl', namespace: 'rtl', file: 'rtl/index.d.ts' },
];

/**
 * Compiles `programs` as a user would: against the declarations that the checkout's package ships,
 * which lack every `@internal` member. Nothing is written to disk.
 */
export function compileAgainstPackage(checkout: string, programs: string[] = []) {
  const build = ts.getParsedCommandLineOfConfigFile(
    join(checkout, 'tsconfig.build.json'),
    { emitDeclarationOnly: true, noCheck: true, outDir: join(checkout, 'shipped') },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined },
  );
  if (!build) throw new Error(`${checkout} has no tsconfig.build.json`);
  const shipped = new Map<string, string>();
  ts.createProgram(build.fileNames, build.options).emit(undefined, (path, text) =>
    shipped.set(path, text),
  );

  const entries = entryPoints.map((entry) => ({
    ...entry,
    path: join(checkout, 'shipped', entry.file),
  }));
  const options: ts.CompilerOptions = {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    paths: Object.fromEntries(entries.map(({ specifier, path }) => [specifier, [path]])),
  };
  const host = ts.createCompilerHost(options);
  host.directoryExists = undefined;
  host.fileExists = (path) => shipped.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => shipped.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram(
    [...entries.map(({ path }) => path), ...programs],
    options,
    host,
  );
  return {
    program,
    entries,
    isShipped: (node: ts.Node) => shipped.has(node.getSourceFile().fileName),
  };
}

/** The compiler's errors in one file, each with the line that it is about. */
export function errorsIn(program: ts.Program, path: string): string[] {
  const file = program.getSourceFile(path)!;
  return ts.getPreEmitDiagnostics(program, file).map(({ messageText, start = 0 }) => {
    const { line } = file.getLineAndCharacterOfPosition(start);
    const source = file.text.split('\n')[line]!.trim();
    return `line ${line + 1}, ${source}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
}
