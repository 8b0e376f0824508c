import { Command, InvalidArgumentError, Option } from 'commander';
import type { Tolerances } from '../explore/regression/regression.ts';

/** A command whose help has examples. */
class DocumentedCommand extends Command {
  readonly #examples: { words: string; comment?: string }[] = [];

  constructor(name: string) {
    super(name);
    this.addHelpText('after', () => this.#describeExamples());
  }

  /** `words` follow the command's name. */
  example(words: string, comment?: string): this {
    this.#examples.push({ words, comment });
    return this;
  }

  #describeExamples(): string {
    const path = [this.parent?.name(), this.name()].filter((name) => name && name !== 'ridgeline');
    const lines = this.#examples.flatMap(({ words, comment }) => [
      ...(comment ? [`# ${comment}`] : []),
      `ridgeline ${path.join(' ')} ${words}`.trimEnd(),
    ]);
    return ['\nExamples:', ...lines].join('\n  ');
  }
}

/** Starts the definition of a command that only holds others. */
export function defineGroup(name: string, description: string): DocumentedCommand {
  return new DocumentedCommand(name).description(description);
}

/** Starts the definition of a command. Every one takes `--json`. */
export function defineCommand(name: string, description: string, json = 'print JSON') {
  return defineGroup(name, description).option('--json', json);
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `at least ${least}` : `${least} to ${most}`;
    throw new InvalidArgumentError(`It must be a whole number, ${range}.`);
  };
}

export const DEFAULT_PORT = 7420;
export const portNumber = wholeNumber(0, 65_535);

export function slotsOption(): Option {
  const description = 'steps of each cost to run at once (default: RIDGELINE_SLOTS, or one a core)';
  return new Option('--slots <count>', description).argParser(wholeNumber(1, 4096));
}

export function designsOption(): Option {
  const description = 'a file that calls defineDesign, or a folder of them; may be repeated';
  return new Option('--designs <path>', description).argParser(repeated);
}

export function toleranceOption(): Option {
  const description = 'such as area_um2=2%, accuracy=0.001, cells=ignore or default=1%';
  return new Option('--tolerance <metric=amount>', description).argParser(addTolerance);
}

function addTolerance(written: string, earlier: Tolerances = {}): Tolerances {
  const [, metric, amount] = /^(\w+)[=:](.+)$/.exec(written) ?? [];
  if (!metric || !amount) throw new InvalidArgumentError('It must read like area_um2=2%.');
  return {
    ...earlier,
    [metric.toLowerCase()]: Number.isFinite(Number(amount)) ? Number(amount) : amount,
  };
}

export function allowFailuresOption(): Option {
  return new Option('--allow-failures', 'take a baseline in which points have failed');
}

export function formatOption(): Option {
  return new Option('--format <format>', 'print a report')
    .choices(['markdown', 'junit'])
    .conflicts('json');
}

/** Gathers an option that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const SWEEP_ARGUMENT = "a sweep's id, the start of one, or its name (default: the newest)";
export const POINT_ARGUMENT = "a point's id, or the start of one as tables show it";
