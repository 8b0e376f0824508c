// The time per step of the embedded stack's latest sweep that computed any, from the stack's log.
import { readFileSync } from 'node:fs';
import { stackLogFile } from '../cli/stack/home.ts';
import { stepNames } from '../explore/sweep/flow.ts';

interface Ending {
  sweep: string;
  step: string;
  cached: boolean;
  seconds: number;
}

const computed = readFileSync(stackLogFile(), 'utf8')
  .split('\n')
  .filter((line) => line.includes('"msg":"step ended"'))
  .map((line) => JSON.parse(line) as Ending)
  .filter(({ cached }) => !cached);
const latest = computed.filter(({ sweep }) => sweep === computed.at(-1)?.sweep);

const tenths = (seconds: number) => Math.round(10 * seconds) / 10;
const rows = stepNames.flatMap((name) => {
  const times = latest.filter(({ step }) => step === name).map(({ seconds }) => seconds);
  if (times.length === 0) return [];
  const row = {
    runs: times.length,
    'shortest, s': tenths(Math.min(...times)),
    'longest, s': tenths(Math.max(...times)),
    'sum, s': tenths(times.reduce((sum, seconds) => sum + seconds)),
  };
  return [[name, row] as const];
});
console.table(Object.fromEntries(rows));
