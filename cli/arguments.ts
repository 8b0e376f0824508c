import { Command, InvalidArgumentError, Option } from 'commander';

/** Starts the definition of a command. Every one takes `--json`. */
export function defineCommand(name: string, description: string, json = 'print JSON'): Command {
  return new Command(name).description(description).option('--json', json);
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

/** Gathers an option that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const SWEEP_ARGUMENT = "a sweep's id, the start of one, or its name (default: the newest)";
export const POINT_ARGUMENT = "a point's id, or the start of one as tables show it";
