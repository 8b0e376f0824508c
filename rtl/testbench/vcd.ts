import { checkTrace, signalsWithReset, type Trace } from './trace.ts';

/** A trace as a value change dump, with a clock of 10 ns and a scope for each instance. */
export function toVcd(trace: Trace): string {
  checkTrace(trace, 'toVcd');
  const signals = signalsWithReset(trace).map((signal, index) => ({
    ...signal,
    code: `s${index.toString(36)}`,
    path: signal.name.split('.'),
  }));
  function scope(name: string, members: typeof signals, depth: number): string[] {
    const inner = members.filter(({ path }) => path.length > depth + 1);
    return [
      `$scope module ${name} $end`,
      ...(depth === 0 ? ['$var wire 1 c clk $end'] : []),
      ...members
        .filter(({ path }) => path.length === depth + 1)
        .map(
          ({ kind, width, code, path }) =>
            `$var ${kind === 'register' ? 'reg' : 'wire'} ${width} ${code} ${path[depth]!} $end`,
        ),
      ...[...new Set(inner.map(({ path }) => path[depth]!))].flatMap((child) =>
        scope(
          child,
          inner.filter(({ path }) => path[depth] === child),
          depth + 1,
        ),
      ),
      '$upscope $end',
    ];
  }

  const lines = [
    '$timescale 1ns $end',
    ...scope(trace.moduleName, signals, 0),
    '$enddefinitions $end',
  ];
  for (let cycle = 0; cycle < trace.cycles; cycle++) {
    lines.push(`#${10 * cycle}`, '1c');
    for (const { width, code, values } of signals) {
      const value = values[cycle]!;
      if (value !== values[cycle - 1])
        lines.push(width === 1 ? `${value}${code}` : `b${value.toString(2)} ${code}`);
    }
    lines.push(`#${10 * cycle + 5}`, '0c');
  }
  return `${lines.join('\n')}\n#${10 * trace.cycles}\n`;
}
