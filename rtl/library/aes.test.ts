import { createCipheriv } from 'node:crypto';
import { expect, it } from 'vitest';
import { Dice } from '../../testing/random-circuit.ts';
import { aesCore, aesDecrypt, aesEncrypt, defineModule, Interpreter } from '../index.ts';

/** Key, plaintext and ciphertext from appendices B and C.1 of FIPS-197. */
const standard = [
  [
    0x2b7e151628aed2a6abf7158809cf4f3cn,
    0x3243f6a8885a308d313198a2e0370734n,
    0x3925841d02dc09fbdc118597196a0b32n,
  ],
  [
    0x000102030405060708090a0b0c0d0e0fn,
    0x00112233445566778899aabbccddeeffn,
    0x69c4e0d86a7b0430d8cdb78070b4c55an,
  ],
] as const;

function fromOpenSsl(seed: number) {
  const dice = new Dice(seed);
  const [key, plaintext] = [dice.bits(128), dice.bits(128)];
  const bytes = (value: bigint) => Buffer.from(value.toString(16).padStart(32, '0'), 'hex');
  const ciphertext = createCipheriv('aes-128-ecb', bytes(key), null).update(bytes(plaintext));
  return [key, plaintext, BigInt(`0x${ciphertext.toString('hex')}`)] as const;
}

it('matches FIPS-197 and OpenSSL within one cycle', () => {
  const chip = new Interpreter(
    defineModule('aes', { key: 128, plain: 128, secret: 128 }, (m, { key, plain, secret }) => ({
      encrypted: aesEncrypt(m, plain, key),
      decrypted: aesDecrypt(m, secret, key),
    })),
  );
  for (const [key, plain, secret] of [...standard, ...[1, 2, 3, 4, 5, 6, 7, 8].map(fromOpenSsl)]) {
    chip.poke('key', key);
    chip.poke('plain', plain);
    chip.poke('secret', secret);
    expect([chip.peek('encrypted'), chip.peek('decrypted')]).toEqual([secret, plain]);
  }
});

it.each([
  ['encrypt', 10],
  ['decrypt', 20],
] as const)('can %s the FIPS-197 vectors in %i cycles', (direction, cycles) => {
  const chip = new Interpreter(aesCore(direction));
  for (const [key, plain, secret] of standard) {
    const [block, result] = direction === 'encrypt' ? [plain, secret] : [secret, plain];
    chip.poke('key', key);
    chip.poke('block', block);
    chip.poke('start', 1);
    chip.step();
    for (const port of ['start', 'key', 'block'] as const) chip.poke(port, 0);
    chip.step(cycles - 1);
    expect(chip.peek('done')).toBe(0n);
    for (const wait of [1, 2]) {
      chip.step(wait);
      expect([chip.peek('done'), chip.peek('result')]).toEqual([1n, result]);
    }
  }
});
