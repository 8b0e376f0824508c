import { z } from 'zod';
import type { FamilySchema } from './family.ts';
import { metricNames } from '../point/metrics.ts';
import { findSetting, settingsOf } from './settings.ts';
import { respell } from './spelling.ts';

export type SettingNames = Record<'parameters' | 'workload', string[]>;

/**
 * What stored points say of their family. It serves queries where no schema does: the family is no
 * longer loaded or has changed since, or each of its sweeps has parameters of its own. A family
 * that is `loaded` still tells how its keywords are spelled.
 */
export function familyOfPoints(
  name: string,
  stored: SettingNames,
  constraints: readonly string[],
  loaded?: FamilySchema,
): FamilySchema {
  const keys = { parameters: new Set(stored.parameters), workload: new Set(stored.workload) };
  const schemaOf = (section: keyof SettingNames) => {
    const known = new Map(Object.entries(loaded ? settingsOf(loaded, section) : {}));
    const anyValue = (key: string) =>
      z.preprocess((value) => respell(known.get(key) ?? z.unknown(), value), z.json());
    return z.object(Object.fromEntries([...keys[section]].map((key) => [key, anyValue(key)])));
  };
  const family = (): FamilySchema => ({
    name,
    summary: '',
    parameters: schemaOf('parameters'),
    hasOwnParameters: loaded?.hasOwnParameters,
    workload: schemaOf('workload'),
    metrics: metricNames,
    objectives: ['area_um2', 'delay_ns'],
  });

  // A constraint that was admitted may name a setting that every point leaves out.
  for (const constraint of constraints) {
    const [setting = '', section, key = ''] = /(?:(\w+)\.)?(\w+)/.exec(constraint) ?? [];
    if (findSetting(setting, family())?.key === key) continue;
    keys[section === 'workload' ? section : 'parameters'].add(key);
  }
  return family();
}
