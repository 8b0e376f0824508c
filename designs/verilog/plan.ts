import { parseInput } from '../../common/input-error.ts';
import {
  DISARMED_CALLS,
  FALLBACK_SCRIPT,
  hierarchyScript,
  type WorkloadFiles,
  YOSYS_SCRIPT,
} from '../family.ts';
import { confine } from './confine.ts';
import {
  inItsLanguage,
  withFullCasesAsPriority,
  withoutDirectives,
  withoutReservedNames,
} from './dialect.ts';
import { defaultOf, moduleIn, type Outline, outlinesOf, unknownTop } from './outline.ts';
import { Preprocessor } from './preprocess.ts';
import { literalOrName, parametersSchemaOf, type VerilogHardware } from './schema.ts';
import {
  flatScript,
  hierarchicalScript,
  type Reader,
  slangReader,
  verilogReader,
} from './scripts.ts';
import { joinUploads, type SourceFile } from './sources.ts';
import { type Token, tokenize } from './tokens.ts';

/** The scripts and files with which Yosys turns the sources into one flat module of word-level cells. */
export function readingPlan(
  hardware: VerilogHardware,
  uploads: WorkloadFiles,
): Record<string, string> {
  const { sources, top, defines = {}, clock, ...given } = hardware;
  const files = joinUploads(
    sources.map((name, index) => ({ name, content: uploads[`source${index}`]! })),
  );
  const tokens = withoutReservedNames(preprocessAll(files, defines));

  // Yosys passes over a parameter that the module lacks, and every point would be the same design.
  const outlines = outlinesOf(tokens);
  const outline = outlines.find(({ name }) => name === top);
  if (!outline) throw unknownTop(top, outlines);
  // A list's values are for its own top module, which need not be the sweep's.
  const listed = files
    .flatMap(({ options }) => Object.entries(options?.parameters ?? {}))
    .filter(([name]) => outline.parameters.some((parameter) => parameter.name === name))
    .map(([name, value]) => [name, value.replace(/^"(.*)"$/, '$1')] as const);
  const parameters = parseInput(
    parametersSchemaOf(outline.parameters),
    { ...Object.fromEntries(listed), ...given },
    'parameters',
  );
  const values = Object.entries(parameters).map(([name, value]) => [name, spell(value!)] as const);
  const strings = Object.values(parameters).filter((value) => typeof value === 'string');
  const { text, data, refusals } = confine(withTypeWitnesses(tokens, outline), files, strings);
  const scripts = (name: string, reader: Reader) => ({
    [name]: flatScript(top, reader),
    ...(outlines.length > 1 && { [hierarchyScript(name)]: hierarchicalScript(top, reader) }),
  });
  const plan = {
    ...scripts(YOSYS_SCRIPT, slangReader(top, values)),
    'sources.sv': text,
    [DISARMED_CALLS]: JSON.stringify(refusals),
    ...data,
  };

  const plain = withDefaults(tokens, top, values);
  const second = plain && confine(withoutDirectives(plain), files, strings).text;
  // The second reader would call an imported C function.
  if (second === undefined || second.includes('"DPI')) return plan;
  return { ...plan, ...scripts(FALLBACK_SCRIPT, verilogReader(top)), 'sources.v': second };
}

function preprocessAll(files: SourceFile[], defines: NonNullable<VerilogHardware['defines']>) {
  const listed = files.flatMap(({ options }) => Object.entries(options?.defines ?? {}));
  const wanted: typeof defines = { SYNTHESIS: true, ...Object.fromEntries(listed), ...defines };
  const macros = Object.entries(wanted)
    .filter(([, value]) => value !== false)
    .map(
      ([name, value]) => [name, value === true || value === null ? '1' : String(value)] as const,
    );
  const readAllBut = (skipped: Set<SourceFile>) => {
    const preprocessor = new Preprocessor(files, Object.fromEntries(macros));
    const { included } = preprocessor;
    const tokens = files.flatMap((file) =>
      file.isCompiled && !included.has(file) && !skipped.has(file)
        ? inItsLanguage(file, withFullCasesAsPriority(preprocessor.read(file)))
        : [],
    );
    return { tokens, included };
  };
  // A file that is compiled, and then included by a later one, defines its modules twice.
  const { tokens, included } = readAllBut(new Set());
  const names = outlinesOf(tokens).map(({ name }) => name);
  return new Set(names).size < names.length ? readAllBut(included).tokens : tokens;
}

/**
 * Puts the values in place of the top module's defaults, if each has one. Set from a script, they
 * would lose their sign.
 */
function withDefaults(tokens: Token[], top: string, values: (readonly [string, string])[]) {
  const module = moduleIn(tokens, top);
  const replaced = new Map<Token, Token[]>();
  for (const [name, value] of values) {
    const [first, ...rest] = defaultOf(module, name);
    if (!first) return undefined;
    replaced.set(
      first,
      tokenize(value, first.file).map((token) => ({ ...token, line: first.line })),
    );
    for (const token of rest) replaced.set(token, []);
  }
  return tokens.flatMap((token) => replaced.get(token) ?? token);
}

/** `read_slang` does not say which ports are signed, so a wire beside each output does. */
function withTypeWitnesses(tokens: Token[], { name, outputs }: Outline): Token[] {
  const module = moduleIn(tokens, name);
  const end = module.at(-1)!;
  let prefix = 'type_of_';
  while (module.some(({ text }) => text.includes(prefix))) prefix += '_';
  const text = [...new Set(outputs)]
    .filter((port) => /^\w+$/.test(port))
    .map(
      (port) =>
        `(* keep, type_of = "port ${port}", typename = $typename(${port}) *) wire ${prefix}${port} = 1'b0; `,
    );
  const witnesses = tokenize(text.join(''), end.file).map((token) => ({
    ...token,
    line: end.line,
  }));
  return tokens.flatMap((token) => (token === end ? [...witnesses, end] : [token]));
}

function spell(value: string | number | boolean): string {
  const text = String(typeof value === 'boolean' ? Number(value) : value);
  if (!/^-?\d+$/.test(text)) {
    return typeof value === 'number' || literalOrName.test(text) ? text : `"${text}"`;
  }
  // A number without a size has 32 bits.
  const digits = text.replace('-', '');
  const bits = BigInt(digits).toString(2).length + 1;
  return bits <= 32 ? text : text.replace(digits, `${Math.max(bits, 64)}'sd${digits}`);
}
