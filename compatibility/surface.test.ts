import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { startCluster } from '../testing/cluster.ts';
import { readRecording, recordedVersions } from './releases.ts';
import { routeBreaks } from './route-breaks.ts';
import { SchemaComparison } from './schema-breaks.ts';
import { readSurface, type Surface } from './surface.ts';

let present: Surface;
beforeAll(async () => {
  const cluster = await startCluster();
  const checkout = fileURLToPath(new URL('..', import.meta.url));
  present = await readSurface(checkout, cluster.api).finally(() => cluster.stop());
});

const without = (all: string[], others: string[]) => all.filter((one) => !others.includes(one));

describe.each(recordedVersions())('of release %s', (version) => {
  const released = readRecording(version).surface;

  it('every command takes what it took, and needs no more', () => {
    const breaks = Object.entries(released.commands).flatMap(([name, old]) => {
      const now = present.commands[name];
      if (!now) return [`${name} is gone`];
      return [
        ...without(old.accepts, now.accepts).map((form) => `${name} lost ${form}`),
        ...without(now.requires, old.requires).map((form) => `${name} now requires ${form}`),
      ];
    });
    expect(breaks).toEqual([]);
  });

  it.each(['exitCodes', 'variables', 'metrics', 'series'] as const)('all %s remain', (list) => {
    expect(released[list]).not.toEqual([]);
    expect(without(released[list], present[list])).toEqual([]);
  });

  it('every route takes what it took, and gives what it gave', () => {
    expect(routeBreaks(released.openApi, present.openApi)).toEqual([]);
  });

  it('every sweep file still meets the schema', () => {
    const schemas = { released: released.sweepSchema, present: present.sweepSchema };
    const comparison = new SchemaComparison(schemas, 'input');
    expect(comparison.breaks(schemas.released, schemas.present)).toEqual([]);
  });
});
