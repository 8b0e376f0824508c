import { canonicalJson } from '../../common/json.ts';
import type { StepOutput } from '../point/step.ts';

/** What differs between two results that an equal key promised to be equal. */
export function driftBetween(cached: StepOutput, recomputed: StepOutput): string[] {
  return (['metrics', 'methods', 'data', 'artifacts'] as const).flatMap((part) => {
    const [before, after] = [cached, recomputed].map(
      (output) => new Map(Object.entries<unknown>(output[part])),
    );
    return [...new Set([...before!.keys(), ...after!.keys()])].flatMap((name) => {
      const [was, is] = [before!, after!].map((values) => canonicalJson(values.get(name) ?? null));
      if (was === is) return [];
      return part === 'metrics' ? `${name} (${was!}, now ${is!})` : name;
    });
  });
}
