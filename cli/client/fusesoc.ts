/** FuseSoC's `.core` files (CAPI 2), as far as they say which Verilog makes up a design. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { quote } from '../../common/input-error.ts';
import type { FileList } from '../../designs/verilog/file-list.ts';

const names = z.array(z.string()).nullish();
const attributes = z.object({
  file_type: z.string().optional(),
  is_include_file: z.boolean().optional(),
  include_path: z.string().optional(),
});
const coreSchema = z.object({
  name: z.string(),
  virtual: names,
  filesets: z
    .record(
      z.string(),
      z.object({
        file_type: z.string().optional(),
        files: z.array(z.union([z.string(), z.record(z.string(), attributes)])).nullish(),
        depend: names,
      }),
    )
    .default({}),
  targets: z
    .object({
      default: z
        .object({
          filesets: names,
          filesets_append: names,
          parameters: names,
          generate: z.unknown().optional(),
        })
        .nullish(),
    })
    .default({}),
  parameters: z
    .record(
      z.string(),
      z.object({
        paramtype: z.string().optional(),
        datatype: z.string().optional(),
        default: z.union([z.string(), z.number(), z.boolean()]).optional(),
      }),
    )
    .nullish(),
});

export const isCoreName = (path: string) => path.endsWith('.core');

/**
 * The target `default` of a core, after those of the cores that it depends on. These are looked for
 * under its own folder and under `root`. `data` are the other files that the cores list.
 */
export function readCore(top: string, root: string): FileList & { data: string[] } {
  const list: ReturnType<typeof readCore> = {
    files: [],
    includeFolders: [],
    defines: {},
    parameters: {},
    data: [],
  };
  const seen = new Set<string>();
  let library: { path: string; names: string[] }[] | undefined;

  function add(path: string): void {
    if (seen.has(path)) return;
    seen.add(path);
    const fault = (message: string): never => {
      throw new Error(`${basename(path)}: ${message}`);
    };
    const parsed = coreSchema.safeParse(contentOf(path) ?? fault('it is no core of CAPI 2'));
    const core = parsed.data ?? fault(z.prettifyError(parsed.error));
    const flags = ['target_default', ...(path === top ? ['is_toplevel'] : [])];
    const chosen = (items?: string[] | null) => (items ?? []).flatMap((it) => select(it, flags));
    const target =
      core.targets.default ?? (path === top ? fault('it has no target "default"') : {});
    if (target.generate) fault('its generators are not run: list the files that they write');
    const filesets = chosen([...(target.filesets ?? []), ...(target.filesets_append ?? [])]).map(
      (name) => core.filesets[name] ?? fault(`it has no fileset ${quote(name)}`),
    );

    for (const wanted of filesets.flatMap(({ depend }) => chosen(depend))) {
      library ??= [...new Set([dirname(top), root].flatMap(coresUnder))].map(withNames);
      const found = library.filter((it) => it.names.includes(unversioned(wanted)));
      if (found.length !== 1) {
        const which = found.map((it) => it.path).join(' or ');
        fault(`it needs ${wanted}, which ${which ? `could be ${which}` : `is not under ${root}`}`);
      }
      add(found[0]!.path);
    }

    for (const { files, file_type: commonType } of filesets) {
      const entries = (files ?? []).flatMap((file) =>
        Object.entries<z.output<typeof attributes>>(
          typeof file === 'string' ? { [file]: {} } : file,
        ),
      );
      for (const [written, { file_type: type = commonType ?? '', ...use }] of entries) {
        for (const name of chosen([written])) {
          const file = resolve(dirname(path), name);
          if (type.startsWith('vhdl')) fault(`${quote(name)} is VHDL, which is not supported`);
          else if (!/^(systemV|v)erilogSource/.test(type)) list.data.push(file);
          else if (!existsSync(file)) fault(`there is no file ${quote(name)}`);
          else if (!use.is_include_file) list.files.push(file);
          else list.includeFolders.push(resolve(dirname(path), use.include_path ?? dirname(name)));
        }
      }
    }

    for (const setting of chosen(target.parameters)) {
      const [, name = '', given] = /^([^=]*)(?:=(.*))?$/.exec(setting)!;
      const { paramtype, datatype, default: usual } = core.parameters?.[name] ?? {};
      let value = given ?? usual?.toString();
      if (value === undefined) continue;
      if (datatype === 'bool') value = /^(true|1)$/i.test(value) ? '1' : '0';
      if (paramtype === 'vlogparam') list.parameters[name] = value;
      if (paramtype !== 'vlogdefine' || (datatype === 'bool' && value === '0')) continue;
      list.defines[name] = value;
    }
  }
  add(top);
  return list;
}

/** The words of `flag? (words)` or `!flag? (words)` if its condition holds, or of plain text. */
function select(text: string, flags: string[]): string[] {
  const [, negation, flag, inner] = /^\s*(!?)(\w+)\s*\?\s*\((.*)\)\s*$/.exec(text) ?? [];
  if (flag === undefined) return [text.trim()];
  if (flags.includes(flag) === (negation === '!')) return [];
  return inner!.includes('?') ? select(inner!, flags) : inner!.trim().split(/\s+/);
}

function contentOf(path: string): unknown {
  const text = readFileSync(path, 'utf8');
  if (!text.startsWith('CAPI=2')) return undefined;
  return parse(text.replace(/^.*/, ''), { merge: true, uniqueKeys: false, maxAliasCount: 10_000 });
}

/** A broken core elsewhere in the tree is no fault of this design's. */
function withNames(path: string) {
  try {
    const { name, virtual } = coreSchema.pick({ name: true, virtual: true }).parse(contentOf(path));
    return { path, names: [name, ...(virtual ?? [])].map(unversioned) };
  } catch {
    return { path, names: [] };
  }
}

/** `vendor:library:name` of a name that may have a version, a relation, or the last part alone. */
function unversioned(vlnv: string): string {
  const parts = vlnv.replace(/^[<>=^~]+/, '').split(':');
  return parts.length < 3 ? `::${parts[0]!.replace(/-\d.*/, '')}` : parts.slice(0, 3).join(':');
}

function coresUnder(folder: string): string[] {
  if (existsSync(join(folder, 'FUSESOC_IGNORE'))) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (/^(\.|node_modules$)/.test(entry.name)) return [];
    return entry.isDirectory() ? coresUnder(path) : isCoreName(path) ? [path] : [];
  });
}
