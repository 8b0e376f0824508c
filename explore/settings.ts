import type { z } from 'zod';
import { type Section, sections, settingsOf } from './axes.ts';
import type { FamilySchema } from './family.ts';
import { isRecord } from './json.ts';

export interface Setting {
  section: Section;
  key: string;
  schema: z.ZodType;
}

/** Finds `size` or `parameters.size`. A bare name is sought in parameters, workload, then flow. */
export function findSetting(name: string, family: FamilySchema): Setting | undefined {
  for (const section of sections) {
    const key = name.startsWith(`${section}.`) ? name.slice(section.length + 1) : name;
    const settings = settingsOf(family, section);
    if (Object.hasOwn(settings, key)) return { section, key, schema: settings[key]! };
  }
  return undefined;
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
