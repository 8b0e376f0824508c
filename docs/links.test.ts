import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const pagesIn = (folder: string, recursive = false) =>
  readdirSync(join(root, folder), { recursive, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));
const manual = pagesIn('docs', true);
const proseOf = (page: string) =>
  readFileSync(join(root, page), 'utf8').replace(/^```.*?^```/gms, '');

function anchorsOf(page: string): string[] {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string) {
  return Array.from(proseOf(page).matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g), ([, to, anchor]) => ({
    page,
    target: to ? join(dirname(page), to) : page,
    anchor,
  }));
}

it('links only to files and headings that exist', () => {
  const broken = [...pagesIn('.'), ...manual]
    .flatMap(linksOf)
    .filter(
      ({ target, anchor }) =>
        !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    );
  expect(broken).toEqual([]);
});

it('names every page of the manual in its index', () => {
  const index = 'docs/README.md';
  const named = [index, ...linksOf(index).map(({ target }) => target)];
  expect(manual.filter((page) => !named.includes(page))).toEqual([]);
});

it.skipIf(!existsSync(join(root, '.git')))('has every page that code or an example names', () => {
  const pattern = 'docs/[a-z/-]+[.]md';
  const named = execFileSync('git', ['grep', '-hoE', pattern, '--', ':!*.md'], { cwd: root });
  const pages = String(named).trim().split('\n');
  expect(pages.filter((page) => !manual.includes(page))).toEqual([]);
});
