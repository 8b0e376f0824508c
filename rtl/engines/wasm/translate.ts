import type { Code, MemoryAccess, Routine } from '../bit-sliced/program.ts';
import { addressWidth } from '../../ir/module.ts';
import { link, vectorBytes, WasmFunction } from './binary.ts';

const gateOpcodes = {
  zero: 'v128.zero',
  not: 'v128.not',
  and: 'v128.and',
  andNot: 'v128.andnot',
  or: 'v128.or',
  xor: 'v128.xor',
} as const;

/** A WebAssembly module that exports `entries`, in order. */
export function translate(entries: readonly Code[]): WebAssembly.Module {
  const functions: WasmFunction[] = [];
  const indices = new Map<Code | string, number>();
  function indexOf(routine: Routine): number {
    const key = routine.kind === 'code' ? routine : JSON.stringify(routine);
    if (!indices.has(key)) {
      const body =
        routine.kind === 'code' ? translateCode(routine, indexOf) : translateAccess(routine);
      indices.set(key, functions.push(body) - 1);
    }
    return indices.get(key)!;
  }
  const exported = entries.map(indexOf);
  return link(functions, exported);
}

function translateCode(
  { parameters, body }: Code,
  indexOf: (routine: Routine) => number,
): WasmFunction {
  const out = new WasmFunction(parameters);
  const lastUse = new Int32Array(body.length);
  body.forEach(({ operands }, at) => operands.forEach((value) => (lastUse[value] = at)));
  // Locals are reused, since V8's baseline compiler clears each one on every call.
  const locals = new Int32Array(body.length);
  const free: number[] = [];

  body.forEach((instruction, at) => {
    const push = (operand: number) => out.get(locals[instruction.operands[operand]!]!);
    switch (instruction.op) {
      case 'call':
        for (const { base, offset } of instruction.args) {
          out.get(base);
          if (offset > 0) out.constant(offset * vectorBytes).op('i32.add');
        }
        out.op('call', indexOf(instruction.routine));
        return;
      case 'if':
        push(0).op('v128.any_true').op('if');
        break;
      case 'end':
        out.op('end');
        return;
      case 'store':
        out.store(instruction.address.base, instruction.address.offset, () => push(0));
        break;
      case 'load':
        out.load(instruction.address.base, instruction.address.offset);
        break;
      case 'select':
        [1, 2, 0].forEach(push);
        out.op('v128.bitselect');
        break;
      default:
        for (const value of instruction.operands) out.get(locals[value]!);
        out.op(gateOpcodes[instruction.op]);
    }
    for (const value of instruction.operands) {
      if (lastUse[value] !== at) continue;
      lastUse[value] = -1;
      free.push(locals[value]!);
    }
    if (instruction.op === 'store' || instruction.op === 'if') return;
    out.set((locals[at] = free.pop() ?? out.local('v128')));
  });
  return out;
}

/**
 * Each round takes the address of one lane that is still to do, and serves all lanes that share
 * it. Where control is the same in every lane, one round is all.
 */
function translateAccess({ kind, width, depth }: MemoryAccess): WasmFunction {
  const out = new WasmFunction(4);
  const [words, address, enable, data] = [0, 1, 2, 3];
  const [pending, served] = [out.local('v128'), out.local('v128')];
  const [byte, lane, bit, word] = [
    out.local('i32'),
    out.local('i32'),
    out.local('i32'),
    out.local('i32'),
  ];
  // The address is needed as a scalar, and so are the lanes to do: they pass through the last word.
  const scratch = (depth + 1) * width;

  out.load(enable).set(pending);
  out.op('block').op('loop');
  out.get(pending).op('v128.any_true').op('i32.eqz').op('br_if', 1);
  out.store(words, scratch, () => out.get(pending));
  out.get(pending).op('v128.zero').op('i8x16.ne').op('i8x16.bitmask').op('i32.ctz').set(byte);
  out
    .get(words)
    .get(byte)
    .op('i32.add')
    .access('i32.load8_u', scratch * vectorBytes);
  out.op('i32.ctz').set(lane);

  out.get(pending).set(served).constant(0).set(word);
  for (let plane = 0; plane < addressWidth(depth); plane++) {
    out
      .get(address)
      .get(byte)
      .op('i32.add')
      .access('i32.load8_u', plane * vectorBytes);
    out.get(lane).op('i32.shr_u').constant(1).op('i32.and').set(bit);
    out.get(word).get(bit).constant(plane).op('i32.shl').op('i32.or').set(word);
    out.get(served).load(address, plane).constant(0).get(bit).op('i32.sub').op('i32x4.splat');
    out.op('v128.xor').op('v128.andnot').set(served);
  }
  out.get(word).constant(kind === 'read' ? depth : depth + 1);
  out.get(word).constant(depth).op('i32.lt_u').op('select');
  out
    .constant(width * vectorBytes)
    .op('i32.mul')
    .get(words)
    .op('i32.add')
    .set(word);

  const [from, to] = kind === 'read' ? [word, data] : [data, word];
  for (let plane = 0; plane < width; plane++) {
    out.store(to, plane, () =>
      out.load(from, plane).load(to, plane).get(served).op('v128.bitselect'),
    );
  }
  out.get(pending).get(served).op('v128.andnot').set(pending);
  return out.op('br', 0).op('end').op('end');
}
