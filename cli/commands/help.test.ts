import type { Command } from 'commander';
import { expect, it } from 'vitest';
import { commands } from './index.ts';

const tree = (command: Command, path: string): [string, Command][] => [
  [path, command],
  ...command.commands.flatMap((inner) => tree(inner, `${path} ${inner.name()}`)),
];

function helpOf(command: Command): string {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

it.each(commands.flatMap((command) => tree(command, command.name())))(
  '%s has --json, and help with an example that it would take',
  (path, command) => {
    const examples = [...helpOf(command).matchAll(/^ {2}ridgeline (.*?)( {2,}#.*)?$/gm)];
    expect(examples).not.toEqual([]);
    for (const [, line = ''] of examples) expect(line.startsWith(path), line).toBe(true);
    if (command.commands.length > 0) return;

    expect(command.options.map(({ long }) => long)).toContain('--json');
    expect(command.description()).not.toBe('');
    for (const part of [...command.options, ...command.registeredArguments]) {
      expect(part.description, part.name()).not.toBe('');
    }
    const required = command.registeredArguments.filter((argument) => argument.required);
    for (const [, line = ''] of examples) {
      const words = line.slice(path.length).match(/'[^']*'|\S+/g) ?? [];
      const { operands, unknown } = command
        .exitOverride()
        .parseOptions(words.map((word) => word.replaceAll("'", '')));
      expect(unknown, line).toEqual([]);
      expect(operands.length, line).toBeGreaterThanOrEqual(required.length);
      expect(operands.length, line).toBeLessThanOrEqual(command.registeredArguments.length);
    }
  },
);
