import { addressWidth, mux, select, type Builder, type Wire } from '../../../rtl/index.ts';
import { lengths, type Length } from '../isa/instruction.ts';
import { BANKS, bankNodes, ELEMENT_DOFS, elementCount } from '../memory-map.ts';
import type { Machine } from '../parameters.ts';
import type { PacketBuffer } from './fetch.ts';
import { blockBits, blockAfter, type Block } from './indices.ts';
import { decoder, mapBundle, stage, type Bundle } from './wires.ts';

/**
 * One pass of a packet. `ordinal` is its first vector in a linear packet, or its first element among
 * those of `colour`, which lies in the block (i, j, k).
 */
export type Pass = Bundle<'valid' | 'thread' | 'colour' | 'matrixColour' | 'ordinal' | 'active'> &
  Block;

/** How many vectors or elements a packet of each length covers, in each colour if it has colours. */
export function extentsOf({ grid, pes, threads }: Machine): Record<Length, number> {
  const elements = elementCount(grid);
  return {
    single: pes,
    double: pes * threads,
    ndof: bankNodes(grid, 0),
    nelemvec: Math.ceil(elements / ELEMENT_DOFS),
    nelemdof: elements / BANKS,
    nelemstep: elements / BANKS,
  };
}

/**
 * Hands passes on in turns. In a turn one pass executes, while the memory stage stores the pass before
 * it and then loads the pass after it, both on the other thread. With one thread, and at the start of
 * a colour, a pass waits to load until the turn in which its predecessor is stored.
 */
export function passScheduler(
  m: Builder,
  machine: Machine,
  packet: PacketBuffer,
  { inPacket, isBusy }: Bundle<'inPacket' | 'isBusy'>,
) {
  const { pes, grid } = machine;
  const extents = extentsOf(machine);
  const ordinalBits = addressWidth(Math.max(...Object.values(extents)) + pes + 1);
  const byCode = Array<Wire>(2 ** packet.length.width).fill(m.constant(0, ordinalBits));
  for (const [length, code] of Object.entries(lengths)) {
    byCode[code] = m.constant(extents[length as Length], ordinalBits);
  }
  const hasLength = decoder(packet.length, lengths);
  const [byColour, stepsSingly] = [hasLength('nelemdof', 'nelemstep'), hasLength('nelemstep')];

  const remains = m.register('passes_remain', 1);
  const thread = m.register('next_thread', 1);
  const colour = m.register('next_colour', addressWidth(BANKS));
  const ordinal = m.register('next_ordinal', ordinalBits);
  const { i, j, k } = blockBits(grid);
  const block = {
    i: m.register('next_i', i),
    j: m.register('next_j', j),
    k: m.register('next_k', k),
  };
  const left = select(packet.length, byCode).subWrap(ordinal);

  const turnEnds = packet.launches.or(inPacket.and(isBusy.not()));
  const enters = m.wire('enters', 1);
  const next: Pass = {
    valid: enters,
    thread: thread.and(machine.threads - 1),
    colour,
    matrixColour: mux(stepsSingly, 0, colour),
    ordinal,
    active: mux(stepsSingly.or(left.ge(pes)), pes, left).truncate(addressWidth(pes + 1)),
    ...block,
  };
  const loading = stage(m, 'loading', next, turnEnds);
  const executing = stage(m, 'executing', loading, turnEnds);
  const storing = stage(m, 'storing', executing, turnEnds);
  const awaitsStores = byColour.and(ordinal.eq(0)).or(machine.threads === 1);
  enters.assign(remains.and(awaitsStores.and(loading.valid).not()));

  const stride = mux(stepsSingly, m.constant(1, ordinalBits), pes);
  const [single, batch] = [blockAfter(m, grid, block, 1), blockAfter(m, grid, block, pes)];
  const rewind = () => {
    for (const counter of [ordinal, ...Object.values(block)]) counter.assign(0);
  };
  m.when(turnEnds.and(enters), () => {
    thread.assign(thread.not());
    m.when(left.gt(stride), () => {
      ordinal.assign(ordinal.addWrap(stride));
      const following = mapBundle(single, (one, axis) => mux(stepsSingly, one, batch[axis]));
      for (const axis of ['i', 'j', 'k'] as const) block[axis].assign(following[axis]);
    }).otherwise(() => {
      rewind();
      colour.assign(colour.addWrap(1));
      remains.assign(byColour.and(colour.all().not()));
    });
  }).elseWhen(inPacket.not(), () => {
    rewind();
    for (const register of [thread, colour]) register.assign(0);
    remains.assign(1);
  });

  const packetEnds = turnEnds.and(remains.or(loading.valid, executing.valid).not());
  return { loading, executing, storing, turnEnds, packetEnds };
}
