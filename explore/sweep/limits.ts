import { z } from 'zod';
import { InputError, joinField, mapOrRefuse } from '../../common/input-error.ts';
import { type Limits, stepTraits } from '../point/step.ts';
import { type StepName, stepNames } from './flow.ts';

export const limitsSchema = z.strictObject({
  timeout_s: z
    .number()
    .positive()
    .max(7 * 86_400)
    .optional()
    .describe('Seconds for each run of a tool'),
  memory_mb: z
    .int()
    .min(16)
    .max(4 * 2 ** 20)
    .optional()
    .describe('Megabytes for each run of a tool'),
});

/** For all steps, and under a step's name for that one. */
export const stepLimitsSchema = limitsSchema.extend(
  Object.fromEntries(stepNames.map((step) => [step, limitsSchema.optional()])) as Record<
    StepName,
    z.ZodOptional<typeof limitsSchema>
  >,
);
export type StepLimits = z.output<typeof stepLimitsSchema>;

const limitNames = ['timeout_s', 'memory_mb'] as const;

/** A step's limits. Each of `given` overrides those before it, and `caps` has the last word. */
export function limitsOf(
  step: StepName,
  given: (StepLimits | null)[],
  caps: Partial<Limits> = {},
): Limits {
  const limits = { ...stepTraits[step].limits };
  for (const name of limitNames) {
    for (const layer of given)
      limits[name] = layer?.[step]?.[name] ?? layer?.[name] ?? limits[name];
    limits[name] = Math.min(limits[name], caps[name] ?? Infinity);
  }
  return limits;
}

/** The limits of earlier reruns, with a new one's for `step`, or else for all steps. */
export function withRerun(
  earlier: StepLimits | null,
  limits: Partial<Limits>,
  step?: StepName,
): StepLimits {
  const merged = { ...earlier, ...(!step && limits) };
  for (const name of stepNames) {
    if (step ? name === step : merged[name]) merged[name] = { ...merged[name], ...limits };
  }
  return merged;
}

/** Refuses limits above the operator's caps. */
export function checkLimits(
  given: StepLimits | undefined,
  caps: Partial<Limits>,
  field = 'limits',
): void {
  const places = [
    { place: field, limits: given },
    ...stepNames.map((step) => ({ place: joinField(field, step), limits: given?.[step] })),
  ];
  mapOrRefuse(places, ({ place, limits }) =>
    mapOrRefuse(limitNames, (name) => {
      const [wanted = 0, cap = Infinity] = [limits?.[name], caps[name]];
      if (wanted <= cap) return;
      const rule = `must be at most ${cap}, the cap that this cluster's operator has set`;
      throw InputError.at(joinField(place, name), `${rule} (got ${wanted})`);
    }),
  );
}
