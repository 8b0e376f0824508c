import { InputError, type InputProblem, mapOrRefuse } from '../../../common/input-error.ts';
import { encode, type OpcodeSet } from './encoding.ts';
import { halt, IllegalInstruction, PROGRAM_WORDS } from './instruction.ts';
import { type Fault, faultsOf } from './legality.ts';
import { parseInstruction } from './parse.ts';
import { type Statement, statementsOf } from './source.ts';

/** Problems name their line as the `field`. */
interface Assembly {
  words: number[];
  warnings: InputProblem[];
  /** What has an encoding, but cannot run on the processor. */
  obstacles: InputProblem[];
}

/** Turns an `IllegalInstruction` into an `InputError` that names the place. */
export function at<Result>(place: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof IllegalInstruction ? InputError.at(place, error.message) : error;
  }
}

function resolveLabels(statements: Statement[]) {
  const labels = new Map<string, { place: string; address: number }>();
  const code: Statement[] = [];
  for (const statement of statements) {
    const { place, tokens, isLabel } = statement;
    const earlier = isLabel && labels.get(tokens[0]!);
    if (earlier) throw InputError.at(place, `the label ${tokens[0]!} is also on ${earlier.place}`);
    if (isLabel) labels.set(tokens[0]!, { place, address: code.length });
    else code.push(statement);
  }
  return { labels, code };
}

/** Throws `InputError` with the line and cause of each error. */
export function assemble(source: string, set: OpcodeSet = 'head'): Assembly {
  const warnings: InputProblem[] = [];
  const { labels, code } = resolveLabels(
    statementsOf(source, (field, message) => warnings.push({ field, message })),
  );
  if (code.length === 0) throw InputError.at('', 'the program has no instructions');
  const program = mapOrRefuse(code, ({ place, tokens }, address) =>
    at(place, () =>
      parseInstruction(tokens, {
        distanceTo: (label) =>
          labels.has(label) ? labels.get(label)!.address - address : undefined,
        warn: (message) => warnings.push({ field: place, message }),
      }),
    ),
  );
  const placed = ({ address, message }: Fault) => ({ field: code[address]!.place, message });
  const faults = faultsOf(program, set);
  if (faults.errors.length > 0) throw new InputError(faults.errors.map(placed));

  const words = mapOrRefuse(code, ({ place }, address) =>
    at(place, () => encode(program[address]!, set)),
  );
  const obstacles = faults.obstacles.map(placed);
  const room = PROGRAM_WORDS - 1;
  if (words.length > room) {
    const message = `the processor has room for ${room} instructions, and this program has ${words.length}`;
    obstacles.push(placed({ address: room, message }));
  }
  return { words, warnings, obstacles };
}

/** The contents of the instruction memory: the program, then a halt. Throws `InputError`. */
export function executable(source: string): number[] {
  const { words, obstacles } = assemble(source);
  if (obstacles.length > 0) throw new InputError(obstacles);
  return [...words, encode(halt)];
}
