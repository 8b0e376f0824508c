import { createHash } from 'node:crypto';
import { addressWidth, isClocked, type Memory } from '../ir/module.ts';
import { block, declare, indent, initialBlock, literal, moduleText } from './syntax.ts';

/** What a flow needs to know to put a macro in a RAM's place. */
export interface RamShape {
  depth: number;
  width: number;
  writePorts: number;
  /** Port `r0`, `r1` and so on. Only synchronous ones have an enable. */
  readPorts: ('async' | 'sync')[];
}

export function ramShape({ depth, width, writes, reads }: Memory): RamShape {
  const readPorts = reads.map(({ enable }) => (enable === undefined ? 'async' : 'sync'));
  return { depth, width, writePorts: writes.length, readPorts };
}

/** Equal names mean equal modules: `ram_64x16_w1_ras` has an asynchronous and a synchronous read. */
export function memoryModuleName(memory: Memory): string {
  const { depth, width, writePorts, readPorts } = ramShape(memory);
  const reads = `r${readPorts.map((kind) => kind[0]).join('')}`;
  if (!memory.contents) return `ram_${depth}x${width}_w${writePorts}_${reads}`;
  const digest = createHash('sha256').update(memory.contents.join()).digest('hex');
  return `rom_${depth}x${width}_${reads}_${digest.slice(0, 12)}`;
}

export function memoryModuleText(memory: Memory): string {
  const { width, depth, contents } = memory;
  const addressBits = addressWidth(depth);
  const zero = literal(0n, width);
  const wordAt = (address: string) => {
    if (contents) return `word(${address})`;
    if (depth === 2 ** addressBits) return `words[${address}]`;
    return `${address} < ${literal(BigInt(depth), addressBits)} ? words[${address}] : ${zero}`;
  };

  const ports = isClocked(memory) ? ['input clk'] : [];
  const assignments: string[] = [];
  const edge: string[] = [];
  const initial = contents ? [] : [`for (i = 0; i < ${depth}; i = i + 1) words[i] = ${zero};`];
  memory.writes.forEach((_, index) => {
    const port = `w${index}`;
    ports.push(
      `input ${port}_enable`,
      declare('input', addressBits, `${port}_address`),
      declare('input', width, `${port}_data`),
    );
    edge.push(`if (${port}_enable) words[${port}_address] <= ${port}_data;`);
  });
  memory.reads.forEach(({ enable }, index) => {
    const port = `r${index}`;
    const address = declare('input', addressBits, `${port}_address`);
    if (enable === undefined) {
      ports.push(address, declare('output', width, `${port}_data`));
      assignments.push(`assign ${port}_data = ${wordAt(`${port}_address`)};`);
    } else {
      ports.push(`input ${port}_enable`, address, declare('output reg', width, `${port}_data`));
      edge.push(`if (${port}_enable) ${port}_data <= ${wordAt(`${port}_address`)};`);
      initial.push(`${port}_data = ${zero};`);
    }
  });

  const attribute = contents ? undefined : 'ridgeline_ram';
  return moduleText({ name: memoryModuleName(memory), attribute, ports }, [
    contents
      ? lookupFunction(contents, width, addressBits)
      : [`${declare('reg', width, 'words')} [0:${depth - 1}];`],
    assignments,
    block('always @(posedge clk)', edge),
    initialBlock(initial, contents ? [] : ['integer i;']),
  ]);
}

function lookupFunction(contents: readonly bigint[], width: number, addressBits: number): string[] {
  const cases = contents.map(
    (word, address) => `${literal(BigInt(address), addressBits)}: word = ${literal(word, width)};`,
  );
  return [
    `${declare('function', width, 'word')}(${declare('input', addressBits, 'address')});`,
    ...indent([
      'case (address)',
      ...indent([...cases, `default: word = ${literal(0n, width)};`]),
      'endcase',
    ]),
    'endfunction',
  ];
}
