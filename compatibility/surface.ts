import { join } from 'node:path';
import type { Command } from 'commander';
import type { Design, Page } from '../api/schemas/resources.ts';
import type { TestClient } from '../testing/client.ts';
import { variablesReadIn } from '../testing/variables-read.ts';
import type { OpenApi } from './route-breaks.ts';
import type { Schema } from './schema-breaks.ts';

/** What scripts may rely on, apart from the package's exports. Each list may only grow. */
export interface Surface {
  /** By the words that name them. `requires` may only shrink. */
  commands: Record<string, { accepts: string[]; requires: string[] }>;
  exitCodes: string[];
  variables: string[];
  metrics: string[];
  /** The series at `/metrics`. */
  series: string[];
  openApi: OpenApi;
  sweepSchema: Schema;
}

/** Reads a checkout's surface. `api` is served by that checkout. */
export async function readSurface(checkout: string, api: TestClient): Promise<Surface> {
  const { commands } = (await import(join(checkout, 'cli/commands/index.ts'))) as {
    commands: Command[];
  };
  const { exitCodes } = (await import(join(checkout, 'cli/terminal.ts'))) as {
    exitCodes: Record<string, number>;
  };
  const { items: designs } = await api.get<Page<Design>>('/v1/designs');
  const series = (await api.text('/metrics')).matchAll(/^# TYPE (ridgeline_.*)/gm);
  return {
    commands: Object.fromEntries(commands.flatMap((command) => usageOf(command, 'ridgeline'))),
    exitCodes: Object.entries(exitCodes).map(([meaning, code]) => `${meaning}: ${code}`),
    variables: variablesReadIn(checkout),
    metrics: designs.flatMap((design) =>
      design.metrics.map(
        ({ name, unit, direction }) => `${design.name}: ${name}:${direction} [${unit}]`,
      ),
    ),
    series: Array.from(series, ([, nameAndType]) => nameAndType!),
    openApi: await api.get('/openapi.json'),
    sweepSchema: await api.get('/v1/sweep-schema'),
  };
}

/** A command and those inside it, under each of their names. */
function usageOf(command: Command, parent: string): [string, Surface['commands'][string]][] {
  const { options, registeredArguments: operands } = command;
  const accepts = [
    ...options.flatMap(({ long, short, required, optional, variadic, argChoices = [] }) =>
      [long, short].flatMap((flag) => {
        if (!flag) return [];
        const forms = [
          ...(required ? [] : ['']),
          ...(required || optional ? [' VALUE'] : []),
          ...(variadic ? [' VALUE...'] : []),
          ...argChoices.map((choice) => ` ${choice}`),
        ];
        return forms.map((form) => flag + form);
      }),
    ),
    ...operands.flatMap(({ variadic, argChoices = [] }, index) =>
      ['', ...(variadic ? ['...'] : []), ...argChoices.map((choice) => ` ${choice}`)].map(
        (form) => `argument ${index + 1}${form}`,
      ),
    ),
  ];
  const requires = [
    ...options.filter((it) => it.mandatory && it.defaultValue === undefined).map((it) => it.long!),
    ...operands.flatMap(({ required }, index) => (required ? [`argument ${index + 1}`] : [])),
  ];
  return [command.name(), ...command.aliases()].flatMap((name) => [
    [`${parent} ${name}`, { accepts, requires }],
    ...command.commands.flatMap((inner) => usageOf(inner, `${parent} ${name}`)),
  ]);
}
