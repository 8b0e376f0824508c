import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { flowSchema, shippedPdks } from '../../explore/sweep/flow.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { toyManifest, writeToyPdk } from '../../testing/toy-pdk.ts';
import { manifestSchema } from './manifest.ts';
import { loadPdk, pdkReference } from '../../workers/toolchain/pdks.ts';

afterEach(() => vi.unstubAllEnvs());

function install(manifest = toyManifest): string {
  const folder = scratchFolder();
  writeToyPdk(folder);
  writeFileSync(join(folder, 'toy.yaml'), manifest);
  vi.stubEnv('RIDGELINE_PDKS', [scratchFolder(), folder].join(delimiter));
  return folder;
}

describe('a PDK', () => {
  it('is known by its contents, not by its place', async () => {
    install();
    const first = await pdkReference('toy.yaml');
    const folder = install(`\uFEFF# As saved on Windows\n${toyManifest}`.replaceAll('\n', '\r\n'));
    expect(await pdkReference('toy.yaml')).toEqual(first);

    appendFileSync(join(folder, 'toy gates.lib'), '/* revised */');
    expect(await pdkReference('toy.yaml')).not.toEqual(first);
    await expect(loadPdk(first)).rejects.toMatchObject({ failure: { kind: 'infrastructure' } });
  });

  it('rules out the cells that match a pattern, in which only the star is special', async () => {
    install(`${toyManifest}dont_use: ['N*', 'I.V', '[exit]']`);
    expect([...(await loadPdk(await pdkReference('toy.yaml'))).unusable]).toEqual(['NAND', 'NOR']);
  });

  it.each([
    ['buffer: BUF', 'buffer: INV', "buffer INV is not among the library's buffers (BUF)"],
    ['buffer: BUF', "buffer: 'BUF; exit'", 'buffer: must be letters, digits and underscores'],
    ['buffer:', 'bufer:', 'Unrecognized key: "bufer"'],
    ['toy gates', 'other', 'File other.lib of PDK toy.yaml is not in'],
    ['liberty: [', 'liberty: [[', 'PDK manifest toy.yaml:'],
  ])('with %s changed to %s is refused', async (from, to, message) => {
    install(toyManifest.replace(from, to));
    await expect(pdkReference('toy.yaml').then(loadPdk)).rejects.toThrow(message);
  });

  it('says where to put files that are missing', async () => {
    vi.stubEnv('RIDGELINE_PDKS', '');
    await expect(pdkReference('sky130hd')).rejects.toThrow(/sky130hd_tt\.lib .*Set RIDGELINE_PDKS/);
    await expect(pdkReference('mine.yaml')).rejects.toThrow(
      'PDK manifest mine.yaml cannot be found',
    );
  });

  it('takes extraction rules where they are offered, without repeating synthesis', async () => {
    const folder = install();
    const references = () =>
      Promise.all([pdkReference('nangate45'), pdkReference('nangate45', 'layout')]);
    const [logic, layout] = await references();
    mkdirSync(join(folder, 'nangate45'));
    writeFileSync(join(folder, 'nangate45', 'rcx_patterns.rules'), 'rules');
    const after = await references();
    expect(after[0]).toEqual(logic);
    expect(after[1]).not.toEqual(layout);
  });

  it.each(shippedPdks)('%s has a valid manifest', (name) => {
    const text = readFileSync(new URL(`manifests/${name}.yaml`, import.meta.url), 'utf8');
    expect(manifestSchema.parse(parse(text)).layout).toBeDefined();
  });

  it.each(['nangate', '../kit.yaml', '/kit.yaml'])('named %s is refused at submission', (pdk) => {
    expect(flowSchema.safeParse({ pdk }).error?.message).toContain('nangate45, sky130hd, asap7');
  });
});
