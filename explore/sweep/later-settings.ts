import type { Configuration, FamilySchema } from './family.ts';
import { settingsOf } from './settings.ts';

/** A stored point as a sweep would give it today: with the defaults of settings that came later. */
export function withLaterSettings(
  stored: Omit<Configuration, 'design'>,
  family: FamilySchema,
): Configuration {
  const filled = <Values extends object>(
    section: 'parameters' | 'flow',
    values: Values,
  ): Values => {
    const defaults = Object.entries(settingsOf(family, section)).map(
      ([key, schema]) => [key, schema.safeParse(undefined).data] as const,
    );
    return { ...Object.fromEntries(defaults), ...values };
  };
  const parameters = filled('parameters', stored.parameters);
  return {
    design: family.name,
    parameters: family.resolve?.(parameters) ?? parameters,
    workload: stored.workload,
    flow: filled('flow', stored.flow),
  };
}
