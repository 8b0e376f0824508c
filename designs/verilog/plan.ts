import { parseInput } from '../../common/input-error.ts';
import { type WorkloadFiles, YOSYS_SCRIPT } from '../family.ts';
import { confine } from './confine.ts';
import { inItsLanguage, withFullCasesAsPriority } from './dialect.ts';
import { type Outline, outlinesOf, unknownTop } from './outline.ts';
import { Preprocessor } from './preprocess.ts';
import { literalOrName, parametersSchemaOf, type VerilogHardware } from './schema.ts';
import { joinUploads, type SourceFile } from './sources.ts';
import { isBlank, type Token, tokenize } from './tokens.ts';

/** Yosys's reader does not say which ports are signed, so a wire of this name and the port's does. */
export const TYPE_WITNESS = 'ridgeline_type_of_';

export const INNER_MODULE = 'ridgeline_imported';

const readerOptions = [
  '--threads 1',
  '--ignore-timing',
  '--ignore-assertions',
  '--allow-use-before-declare',
  '--relax-enum-conversions',
  '--unroll-limit 1000000',
];

/** The script and files with which Yosys turns the sources into one flat module of word-level cells. */
export function readingPlan(
  hardware: VerilogHardware,
  uploads: WorkloadFiles,
): Record<string, string> {
  const { sources, top, defines = {}, clock, ...given } = hardware;
  const files = joinUploads(
    sources.map((name, index) => ({ name, content: uploads[`source${index}`]! })),
  );
  const tokens = preprocessAll(files, defines);

  // Yosys passes over a parameter that the module lacks, and every point would be the same design.
  const outlines = outlinesOf(tokens);
  const outline = outlines.find(({ name }) => name === top);
  if (!outline) throw unknownTop(top, outlines);
  const parameters = parseInput(parametersSchemaOf(outline.parameters), given, 'parameters');
  const overrides = Object.entries(parameters).map(
    ([name, value]) => `-G ${name}=${spell(value!)}`,
  );
  const strings = Object.values(parameters).filter((value) => typeof value === 'string');
  const { text, data } = confine(withTypeWitnesses(tokens, outline), files, strings);

  const script = [
    'logger -werror Driver-driver',
    ['read_slang sources.sv --top', top, ...readerOptions, ...overrides].join(' '),
    'delete t:$print t:$check',
    'opt_expr -mux_undef',
    // Takes out the latches that are always open.
    'opt_dff -nodffe -nosdff -keepdc t:$dlatch',
    'opt_clean',
    // The reader gives each bit of a word a write enable of its own, and each would be a macro.
    ...['opt_reduce', 'opt_merge', 'opt_clean', 'opt_reduce', 'opt_clean'],
    'memory_collect',
    'write_json imported.json',
    // The simulators take what is still unknown as 0, and so must synthesis.
    'chtype -map $shiftx $shift',
    'setundef -zero -init',
    `rename ${top} ${INNER_MODULE}`,
    'write_verilog -noattr -nostr imported.v',
  ];
  return { [YOSYS_SCRIPT]: `${script.join('\n')}\n`, 'sources.sv': text, ...data };
}

function preprocessAll(files: SourceFile[], defines: NonNullable<VerilogHardware['defines']>) {
  const wanted: typeof defines = { SYNTHESIS: true, ...defines };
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

function withTypeWitnesses(tokens: Token[], { name, outputs }: Outline): Token[] {
  const words = tokens.filter((token) => !isBlank(token));
  const start = words.findIndex(
    ({ text }, at) =>
      text === name && /^((macro)?module|automatic|static)$/.test(words[at - 1]?.text ?? ''),
  );
  const end = words.slice(start).find(({ text }) => text === 'endmodule')!;
  const text = [...new Set(outputs)]
    .filter((port) => /^\w+$/.test(port))
    .map(
      (port) => `(* keep, typename = $typename(${port}) *) wire ${TYPE_WITNESS}${port} = 1'b0; `,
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
