import type { z } from 'zod';
import type { FamilySchema } from './family.ts';
import { flowSchema } from './flow.ts';
import { isRecord } from '../../common/json.ts';
import { didYouMean, matchKeyword } from '../../common/keywords.ts';

export const sections = ['parameters', 'workload', 'flow'] as const;
export type Section = (typeof sections)[number];

export interface Setting {
  section: Section;
  key: string;
  schema: z.ZodType;
}

/** The schema of each setting in a section. */
export function settingsOf(family: FamilySchema, section: Section): Record<string, z.ZodType> {
  return (section === 'flow' ? flowSchema : family[section]).shape;
}

export function allSettings(family: FamilySchema): Setting[] {
  return sections.flatMap((section) =>
    Object.entries(settingsOf(family, section)).map(([key, schema]) => ({ section, key, schema })),
  );
}

/** Whether the names in a section are the user's own, in which letter case counts. */
export function isCaseSensitive(family: FamilySchema, section: Section): boolean {
  return section === 'parameters' && family.hasOwnParameters === true;
}

/**
 * Finds `size` or `parameters.size`. A bare name is sought in parameters, workload, then flow, and
 * as it is written before in any other letter case.
 */
export function findSetting(name: string, family: FamilySchema): Setting | undefined {
  const [, prefix = '', rest = ''] = /^(\w+)\.(.+)$/.exec(name) ?? [];
  const named = matchKeyword(prefix, sections);
  const written = named ? rest : name;
  const candidates = allSettings(family).filter(({ section }) => section === (named ?? section));
  const key = matchKeyword(written, [...new Set(candidates.map(({ key }) => key))]);
  const setting = candidates.find((candidate) => candidate.key === key);
  return setting && key !== written && isCaseSensitive(family, setting.section)
    ? undefined
    : setting;
}

/** Like `didYouMean`, for a name that `findSetting` does not find. `others` are allowed there too. */
export function didYouMeanSetting(
  name: string,
  family: FamilySchema,
  others: readonly string[] = [],
): string {
  const path = ({ section, key }: Setting) => `${section}.${key}`;
  const elsewhere = findSetting(name.replace(/^\w+\./, ''), family);
  if (elsewhere) return `; did you mean ${path(elsewhere)}?`;
  const names = allSettings(family).map((each) => (name.includes('.') ? path(each) : each.key));
  return didYouMean(name, [...others, ...names]);
}

/** The value at a dotted path, such as `workload.normalize.mean`. */
export function valueAt(subject: object, path: string): unknown {
  return path
    .split('.')
    .reduce<unknown>(
      (value, key) => (isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined),
      subject,
    );
}
