import type { Command } from 'commander';
import { commands } from '../../cli/commands/index.ts';
import { code, fenced, linkTo, plain, table } from './markdown.ts';

const HELP_WIDTH = 100;

function helpOf(command: Command): string {
  let help = '';
  command
    .configureOutput({
      writeOut: (text) => (help += text),
      getOutHelpWidth: () => HELP_WIDTH,
      getOutHasColors: () => false,
    })
    .outputHelp();
  return help.replace('Usage: ', 'Usage: ridgeline ');
}

function sectionsOf(command: Command, path: string[] = []): string[] {
  const words = [...path, command.name()];
  return [
    `${'#'.repeat(words.length + 1)} ${code(words.join(' '))}`,
    fenced('text', helpOf(command)),
    ...command.commands.flatMap((inner) => sectionsOf(inner, words)),
  ];
}

export const commandsPage = () => [
  '# Commands',
  'The help of every command. [The command line](../command-line.md) has what they share.',
  table(
    ['Command', 'Does'],
    commands.map((command) => [linkTo(code(command.name())), plain(command.description())]),
  ),
  ...commands.flatMap((command) => sectionsOf(command)),
];
