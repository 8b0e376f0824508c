import { RtlError } from '../../error.ts';
import type { Module } from '../../ir/module.ts';
import { compile } from './compile.ts';
import type { Constant, Program } from './program.ts';

/** At 128 lanes, these take 2 GiB. */
const mostVectors = 2 ** 27;

/** `compile`, for a design that an engine can hold. */
export function compileForEngine(top: Module): Program {
  const program = compile(top);
  if (program.frameSize <= mostVectors) return program;
  throw new RtlError(
    `The engine holds up to ${mostVectors} bits a lane, and ${top.name} needs ${program.frameSize}`,
  );
}

/** Sets a word in all lanes of a frame whose vectors are `vectorWords` long. */
export function fillWord(
  frame: Uint32Array,
  vectorWords: number,
  { offset, width, value }: Constant,
): void {
  let at = offset * vectorWords;
  let part = 0;
  for (let bit = 0; bit < width; bit++) {
    if (bit % 32 === 0) part = Number(BigInt.asUintN(32, value >> BigInt(bit)));
    const plane = -((part >>> bit) & 1);
    for (let word = 0; word < vectorWords; word++) frame[at++] = plane;
  }
}
