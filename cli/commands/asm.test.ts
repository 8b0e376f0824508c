import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCommand } from '../../testing/command.ts';
import { scratchFolder } from '../../testing/scratch.ts';

function asm(source: string, ...options: string[]) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'my.asm'), source);
  return startCommand(['asm', 'my.asm', ...options], folder).ended;
}

test('prints only the words on stdout', async () => {
  expect(
    await asm('pstart single\nestart\nadd.is s1, s0, -0.2 oops\neend\npend', '--opcodes', 'thesis'),
  ).toEqual({
    code: 0,
    stdout: '00001182\n00001282\nFCC03A04\n00000282\n00000182\n',
    stderr: 'my.asm: line 3: warning: "oops" is ignored\n',
  });
});

test('exits with 2, the line and the cause', async () => {
  expect(await asm('pstart single\nestart\neend')).toEqual({
    code: 2,
    stdout: '',
    stderr: 'ridgeline: my.asm is refused:\n  line 1: this packet has no pend\n',
  });
});
