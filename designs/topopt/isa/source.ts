/** From assembly text to statements: comments, case, labels and macros. */
import { decodeText } from '../../../explore/sweep/document.ts';
import { InputError, mapOrRefuse, quote } from '../../../common/input-error.ts';
import { PROGRAM_WORDS } from './instruction.ts';

export const MOST_SOURCE_BYTES = 2 ** 20;

/** A file's text, or an `InputError`. */
export function readSource(content: Uint8Array): string {
  if (content.length > MOST_SOURCE_BYTES) {
    throw InputError.at('', `a program may have at most ${MOST_SOURCE_BYTES / 2 ** 20} MiB`);
  }
  return decodeText(content);
}

/** An instruction's mnemonic and operands, or a label's name. */
export interface Statement {
  /** `line 7`, or `line 7, called from line 30`. */
  place: string;
  tokens: string[];
  isLabel?: boolean;
}

interface Macro {
  parameters: string[];
  body: Statement[];
}

function linesOf(source: string): Statement[] {
  return source.split(/\r\n?|\n/).flatMap((text, index) => {
    const code = text.split('//', 1)[0]!.toLowerCase();
    const tokens = code.match(/[(){}=:]|[^\s,(){}=:]+/g);
    return tokens ? [{ place: `line ${index + 1}`, tokens }] : [];
  });
}

/** Takes the definitions out of the lines. They may stand before or after their calls. */
function extractMacros(lines: Statement[]): { macros: Map<string, Macro>; rest: Statement[] } {
  const macros = new Map<string, Macro>();
  const rest: Statement[] = [];
  let open: { place: string; body: Statement[] } | undefined;
  for (const { place, tokens: written } of lines) {
    let tokens = written;
    if (tokens[0] === 'func' && tokens[1] !== ':') {
      if (open) throw InputError.at(place, `the macro of ${open.place} is still open`);
      const header = /^func (\S+) \( ([^(){}=:]*)\) = \{/.exec(tokens.join(' '));
      if (!header) throw InputError.at(place, 'a macro begins with func name(a, b) = {');
      const [name, parameters] = [header[1]!, header[2]!.split(' ').filter(Boolean)];
      if (macros.has(name)) throw InputError.at(place, `the macro ${name} is defined twice`);
      if (new Set(parameters).size < parameters.length) {
        throw InputError.at(place, `the macro ${name} names a parameter twice`);
      }
      open = { place, body: [] };
      macros.set(name, { parameters, body: open.body });
      tokens = tokens.slice(tokens.indexOf('{') + 1);
    }
    const closes = open !== undefined && tokens.at(-1) === '}';
    (open?.body ?? rest).push(...splitLabel(place, closes ? tokens.slice(0, -1) : tokens));
    if (closes) open = undefined;
  }
  if (open) throw InputError.at(open.place, 'this macro has no closing }');
  return { macros, rest };
}

function splitLabel(place: string, tokens: string[]): Statement[] {
  const hasLabel = tokens[1] === ':';
  const labels = hasLabel ? [{ place, tokens: tokens.slice(0, 1), isLabel: true }] : [];
  const rest = hasLabel ? tokens.slice(2) : tokens;
  return rest.length > 0 ? [...labels, { place, tokens: rest }] : labels;
}

const isCall = ({ tokens }: Statement) => tokens[1] === '(';

type Warn = (place: string, message: string) => void;

function expand({ place, tokens }: Statement, macros: Map<string, Macro>, warn: Warn): Statement[] {
  const macro = macros.get(tokens[0]!);
  if (!macro) throw InputError.at(place, `there is no macro ${quote(tokens[0])}`);
  if (!tokens.includes(')')) throw InputError.at(place, 'this call has no closing )');
  const values = tokens.slice(2, tokens.indexOf(')'));
  const surplus = tokens.slice(tokens.indexOf(')') + 1);
  if (surplus.includes('(')) throw InputError.at(place, 'each call needs a line of its own');
  if (surplus.length > 0) warn(place, `${quote(surplus.join(' '))} is ignored`);
  const { parameters, body } = macro;
  if (values.length !== parameters.length) {
    const signature = `${tokens[0]!}(${parameters.join(', ')})`;
    throw InputError.at(
      place,
      `${signature} takes ${parameters.length}, not ${values.length} arguments`,
    );
  }
  return body.map((statement) => {
    if (isCall(statement)) throw InputError.at(statement.place, 'a macro cannot call a macro');
    return {
      ...statement,
      place: `${statement.place}, called from ${place}`,
      tokens: statement.tokens.map((token) => values[parameters.indexOf(token)] ?? token),
    };
  });
}

/** Throws `InputError`. */
export function statementsOf(source: string, warn: Warn): Statement[] {
  const { macros, rest } = extractMacros(linesOf(source));
  let count = 0;
  return mapOrRefuse(rest, (statement) => {
    // The bound keeps a short file of long macros from filling the memory.
    if (count > 64 * PROGRAM_WORDS) throw InputError.at(statement.place, 'the program is too long');
    const statements = isCall(statement) ? expand(statement, macros, warn) : [statement];
    count += statements.length;
    return statements;
  }).flat();
}
