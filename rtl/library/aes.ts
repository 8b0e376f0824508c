/** AES-128 after FIPS-197. A block's first byte is its most significant, as the standard prints it. */
import { refuse } from '../arguments.ts';
import { Builder, defineModule } from '../build/builder.ts';
import { checkChoice } from '../build/checks.ts';
import { checkWire, concat, mux, select, sized, type Wire } from '../build/wire.ts';
import type { Module } from '../ir/module.ts';

const rounds = 10;

/** The product in the field of 256 elements. */
function times(a: number, b: number): number {
  return b === 0 ? 0 : (b & 1 ? a : 0) ^ times((a << 1) ^ (a & 0x80 ? 0x11b : 0), b >> 1);
}

/** Each byte's inverse in the field, through the standard's affine map. */
function substitutionTable(): number[] {
  const powers = [1];
  while (powers.length < 255) powers.push(times(powers.at(-1)!, 3));
  return Array.from({ length: 256 }, (_, byte) => {
    const inverse = byte === 0 ? 0 : powers[(255 - powers.indexOf(byte)) % 255]!;
    const spread = inverse ^ (inverse << 1) ^ (inverse << 2) ^ (inverse << 3) ^ (inverse << 4);
    return (spread ^ (spread >> 8) ^ 0x63) & 0xff;
  });
}

function roundConstants(): number[] {
  const constants = [1];
  while (constants.length < rounds) constants.push(times(constants.at(-1)!, 2));
  return constants;
}

const partsOf = (wire: Wire, width: number) => wire.split(width).reverse();

/** The steps of the cipher, as logic in one module. */
class Cipher {
  readonly #table = substitutionTable();
  readonly #boxes = new Map<boolean, ReturnType<Builder['rom']>>();

  constructor(private readonly m: Builder) {
    if (!(m instanceof Builder)) refuse('The first argument of AES', 'the builder m', m);
  }

  encryptRound(state: Wire, key: Wire, isLast: Wire | boolean): Wire {
    const shifted = shiftRows(this.#substitute(state, false), 1);
    return unless(isLast, shifted, (it) => mixColumns(it, [2, 3, 1, 1])).xor(key);
  }

  decryptRound(state: Wire, key: Wire, isLast: Wire | boolean): Wire {
    const keyed = this.#substitute(shiftRows(state, 3), true).xor(key);
    return unless(isLast, keyed, (it) => mixColumns(it, [14, 11, 13, 9]));
  }

  nextKey(key: Wire, constant: Wire): Wire {
    const words = partsOf(key, 32);
    let previous = this.#scramble(words[3]!, constant);
    return concat(...words.map((word) => (previous = word.xor(previous))));
  }

  previousKey(key: Wire, constant: Wire): Wire {
    const [first, ...others] = partsOf(key, 32).map((word, at, words) =>
      at > 0 ? word.xor(words[at - 1]!) : word,
    );
    return concat(first!.xor(this.#scramble(others[2]!, constant)), ...others);
  }

  /** All eleven round keys. */
  expand(key: Wire): Wire[] {
    const keys = [sized(checkWire(key, 'An AES key').graph, key, 128, 'An AES key').asUnsigned()];
    for (const constant of roundConstants())
      keys.push(this.nextKey(keys.at(-1)!, this.m.constant(constant, 8)));
    return keys;
  }

  #scramble(word: Wire, constant: Wire): Wire {
    const rotated = concat(word.slice(23, 0), word.slice(31, 24));
    return this.#substitute(rotated, false).xor(constant.extend(32).shl(24));
  }

  #substitute(bytes: Wire, inverse: boolean): Wire {
    if (!this.#boxes.has(inverse)) {
      const words = inverse ? this.#table.map((_, byte) => this.#table.indexOf(byte)) : this.#table;
      this.#boxes.set(inverse, this.m.rom(inverse ? 'inverse_sbox' : 'sbox', 8, words));
    }
    return concat(...partsOf(bytes, 8).map((byte) => this.#boxes.get(inverse)!.read(byte)));
  }
}

function unless(skip: Wire | boolean, state: Wire, step: (state: Wire) => Wire): Wire {
  if (typeof skip === 'boolean') return skip ? state : step(state);
  return mux(skip, state, step(state));
}

/** Rotates each row left by its number times `distance`. */
function shiftRows(state: Wire, distance: number): Wire {
  const bytes = partsOf(state, 8);
  return concat(...bytes.map((_, at) => bytes[(at + 4 * distance * (at % 4)) % 16]!));
}

function mixColumns(state: Wire, factors: readonly number[]): Wire {
  const doubled = (byte: Wire) => byte.shl(1).xor(byte.msb.repeat(8).and(0x1b));
  const doublings = partsOf(state, 8).map((byte) => {
    const multiples = [byte];
    while (multiples.length < 4) multiples.push(doubled(multiples.at(-1)!));
    return multiples;
  });
  return concat(
    ...doublings.map((_, at) =>
      factors
        .flatMap((factor, offset) =>
          doublings[at - (at % 4) + ((at + offset) % 4)]!.filter((_, bit) => (factor >> bit) & 1),
        )
        .reduce((sum, term) => sum.xor(term)),
    ),
  );
}

/** Encrypts a block within one cycle. */
export function aesEncrypt(m: Builder, plaintext: Wire, key: Wire): Wire {
  const cipher = new Cipher(m);
  const [first, ...keys] = cipher.expand(key);
  const block = sized(key.graph, plaintext, 128, 'An AES block');
  return keys.reduce(
    (state, next, at) => cipher.encryptRound(state, next, at === rounds - 1),
    first!.xor(block),
  );
}

/** Decrypts a block within one cycle. */
export function aesDecrypt(m: Builder, ciphertext: Wire, key: Wire): Wire {
  const cipher = new Cipher(m);
  const [first, ...keys] = cipher.expand(key).reverse();
  const block = sized(key.graph, ciphertext, 128, 'An AES block');
  return keys.reduce(
    (state, next, at) => cipher.decryptRound(state, next, at === rounds - 1),
    first!.xor(block),
  );
}

/**
 * One round a cycle. An edge with `start` takes the block and the key. `done` is 1 after 10 more
 * edges, or 20 when decrypting, which must first find the last round key. `result` then holds.
 */
export function aesCore(
  direction: 'encrypt' | 'decrypt',
): Module<'block' | 'key' | 'start', 'result' | 'done'> {
  checkChoice(direction, 'A direction', ['encrypt', 'decrypt']);
  const forwards = roundConstants();
  const constants = direction === 'encrypt' ? forwards : [...forwards, ...forwards.toReversed()];

  return defineModule(
    `aes_${direction}`,
    { block: 128, key: 128, start: 1 },
    (m, { block, key, start }) => {
      const cipher = new Cipher(m);
      const state = m.register('state', 128);
      const roundKey = m.register('round_key', 128);
      const step = m.register('step', 5);
      const busy = m.register('busy', 1, { reset: 0 });
      const finished = m.register('finished', 1, { reset: 0 });
      const constant = select(
        step,
        constants.map((value) => m.constant(value, 8)),
        0,
      );
      const isLast = step.eq(constants.length - 1);
      const nextKey = cipher.nextKey(roundKey, constant);

      m.when(start, () => {
        state.assign(direction === 'encrypt' ? block.xor(key) : block);
        roundKey.assign(key);
        step.assign(0);
        busy.assign(1);
        finished.assign(0);
      }).elseWhen(busy, () => {
        step.assign(step.addWrap(1));
        busy.assign(isLast.not());
        finished.assign(isLast);
        roundKey.assign(nextKey);
        if (direction === 'encrypt') {
          state.assign(cipher.encryptRound(state, nextKey, isLast));
          return;
        }
        m.when(step.eq(rounds - 1), () => state.assign(state.xor(nextKey))).elseWhen(
          step.ge(rounds),
          () => {
            const previousKey = cipher.previousKey(roundKey, constant);
            roundKey.assign(previousKey);
            state.assign(cipher.decryptRound(state, previousKey, isLast));
          },
        );
      });
      return { result: state, done: finished };
    },
  );
}
