import { defineModule, mux, pack, sparseMux } from '../../../../rtl/index.ts';
import { bitsToCount } from '../../../float/datapath.ts';
import type { Architecture } from '../architecture.ts';
import { bufferShapeOf } from '../dimensions.ts';
import { commandLayout, dramAddressBits, operationBits, operations } from './command.ts';
import { programAddressBits, type Operation } from './command.ts';

const states = ['idle', 'fetch', 'decode', 'transfer'] as const;

/**
 * The master of the chip's one port. It fetches commands in order, carries out transfers itself, and
 * hands a `compute` to the sequencer as soon as that is free.
 */
export function dmaEngine(architecture: Architecture) {
  const { wordBytes } = bufferShapeOf(architecture.parameters);
  const layout = commandLayout(architecture);
  const { beatBytes, beats } = layout;
  const mostBeats = Math.max(2, ...Object.values(beats));
  return defineModule(
    'dma',
    { start: 1, ready: 1, read_data: 8 * wordBytes, sequencer_free: 1 },
    (m, { start, ready, read_data, sequencer_free }) => {
      const state = m.register('state', bitsToCount(states.length), { reset: 0 });
      const inState = (name: (typeof states)[number]) => state.eq(states.indexOf(name));
      const enter = (name: (typeof states)[number]) => state.assign(states.indexOf(name));
      const fetches = inState('fetch').and(ready);
      const moves = inState('transfer').and(ready);

      const beat = m.register('beat', bitsToCount(mostBeats), { reset: 0 });
      const command = pack(
        Array.from({ length: mostBeats }, (_, at) =>
          m.delay('command', read_data.truncate(8 * beatBytes), {
            enable: fetches.and(beat.eq(at)),
          }),
        ),
      );
      const operation = command.truncate(operationBits);
      const is = (name: Operation) => operation.eq(operations.indexOf(name));
      const operands = command.slice(command.width - 1, operationBits);
      const transfer = layout.transfer.decode(operands, m.constant(0, 1));
      const isTransfer = is('load').or(is('table'), is('store'));
      const lastBeat = sparseMux(
        mux(beat.eq(0), read_data.truncate(operationBits), operation),
        operations.map((name, code) => [code, m.constant(beats[name] - 1, beat.width)] as const),
        0,
      );

      const counter = m.register('program_counter', programAddressBits);
      const dram = m.register('dram_address', dramAddressBits);
      const word = m.register('buffer_address', transfer.buffer.width);
      const left = m.register('words_left', transfer.lastWord.width);
      m.when(inState('idle').and(start), () => {
        counter.assign(0);
        enter('fetch');
      });
      m.when(fetches, () => {
        counter.assign(counter.addWrap(beatBytes));
        beat.assign(mux(beat.eq(lastBeat), 0, beat.addWrap(1)));
        m.when(beat.eq(lastBeat), () => enter('decode'));
      });
      m.when(inState('decode'), () => {
        m.when(isTransfer, () => {
          dram.assign(transfer.dram);
          // A store reads a word ahead, and has read the first by the time it starts.
          word.assign(transfer.buffer.addWrap(is('store')));
          left.assign(transfer.lastWord);
          enter('transfer');
        }).elseWhen(sequencer_free, () => {
          m.when(is('halt'), () => enter('idle')).otherwise(() => enter('fetch'));
        });
      });
      m.when(moves, () => {
        dram.assign(dram.addWrap(transfer.bytes));
        word.assign(word.addWrap(1));
        left.assign(left.subWrap(1));
        m.when(left.eq(0), () => enter('fetch'));
      });

      return {
        done: inState('idle'),
        request: inState('fetch').or(inState('transfer')),
        write: inState('transfer').and(is('store')),
        address: mux(inState('transfer'), dram, counter.extend(dramAddressBits)),
        bytes: mux(inState('transfer'), transfer.bytes, beatBytes),
        buffer_word: mux(inState('decode'), transfer.buffer, word),
        buffer_read: is('store').and(inState('decode').or(moves.and(left.any()))),
        buffer_write: moves.and(is('load')),
        table_write: moves.and(is('table')),
        launch: inState('decode').and(is('compute'), sequencer_free),
        compute: operands.truncate(layout.compute.bits),
      };
    },
    { keep: true },
  );
}
