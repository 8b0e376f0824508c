import { join } from 'node:path';
import type { Entry } from '../wasm/binary.ts';
import { digest, openCached } from './cache.ts';
import { runCompiler, type Compiler } from './compiler.ts';

export interface NativeSource {
  /** C, in which `uint8_t`, `uint32_t`, `uint64_t` and their signed kin need no header. */
  readonly code: string;
  /** Its functions of the form `void name(uint8_t *memory, const uint32_t *arguments)`. */
  readonly entries: readonly string[];
  /** For the compiler, such as `-O2`. */
  readonly flags: readonly string[];
}

/** Gives the entries that work on `memory`, in place. Each takes up to eight 32-bit arguments. */
export type NativeLibrary = (memory: ArrayBuffer) => Entry[];

type Addon = Record<number, (memory: ArrayBuffer, ...args: number[]) => void>;

const loaded = new Map<string, Addon>();

/** Compiles C, unless the cache has it for this compiler and processor, and loads it. */
export function loadLibrary(compiler: Compiler, source: NativeSource): NativeLibrary {
  const code = `${integerTypes}\n${source.code}\n${nodeGlue(source.entries)}`;
  const flags = [...compiler.target, ...addonFlags, ...source.flags];
  const key = digest(JSON.stringify([code, flags, compiler.macros]));
  const build = (scratch: string) => {
    const file = join(scratch, 'engine.node');
    runCompiler(compiler.command, [...flags, '-o', file, '-x', 'c', '-'], code, scratch);
    return file;
  };
  const addon = loaded.get(key) ?? openCached(key, build, openAddon);
  loaded.set(key, addon);
  return (memory) => source.entries.map((_, entry) => addon[entry]!.bind(undefined, memory));
}

function openAddon(file: string): Addon {
  const module = { exports: {} };
  process.dlopen(module, file);
  return module.exports;
}

const addonFlags = [
  ...['-shared', '-fPIC', '-pipe', '-w', '-fvisibility=hidden', '-fno-strict-aliasing'],
  // A fused multiply-add rounds once, and would differ from the other engines.
  '-ffp-contract=off',
  ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : []),
];

const integerTypes = [8, 16, 32, 64]
  .map(
    (bits) =>
      `typedef __UINT${bits}_TYPE__ uint${bits}_t; typedef __INT${bits}_TYPE__ int${bits}_t;`,
  )
  .join('\n');

/** Node-API is a stable binary interface, so declaring these few functions spares Node's headers. */
function nodeGlue(entries: readonly string[]): string {
  return `
typedef void *napi;
int napi_get_cb_info(napi env, napi info, __SIZE_TYPE__ *count, napi *values, napi *self, void **data);
int napi_get_arraybuffer_info(napi env, napi buffer, void **data, __SIZE_TYPE__ *length);
int napi_get_value_uint32(napi env, napi value, uint32_t *result);
int napi_create_function(napi env, const char *name, __SIZE_TYPE__ length, napi (*)(napi, napi), void *data, napi *result);
int napi_set_element(napi env, napi object, uint32_t index, napi value);
int napi_throw_type_error(napi env, const char *code, const char *message);

static napi napi_call_entry(napi env, napi info) {
  napi values[9];
  __SIZE_TYPE__ count = 9;
  uint32_t arguments[8] = {0};
  void *entry, *memory;
  int failed = napi_get_cb_info(env, info, &count, values, 0, &entry) || count > 9 ||
    napi_get_arraybuffer_info(env, values[0], &memory, 0);
  for (unsigned at = 1; at < count && !failed; at++)
    failed = napi_get_value_uint32(env, values[at], arguments + at - 1);
  if (failed) napi_throw_type_error(env, 0, "A native entry takes up to eight numbers");
  else ((void (*)(uint8_t *, const uint32_t *))entry)(memory, arguments);
#ifdef __AVX__
  /* Wide registers that are left in use slow down all code after, and GCC clears them only at -O2. */
  __builtin_ia32_vzeroupper();
#endif
  return 0;
}

__attribute__((visibility("default"))) napi napi_register_module_v1(napi env, napi exports) {
  void *entries[] = {${entries.join(', ')}};
  for (uint32_t at = 0; at < ${entries.length}; at++) {
    napi function;
    napi_create_function(env, "", 0, napi_call_entry, entries[at], &function);
    napi_set_element(env, exports, at, function);
  }
  return exports;
}
`;
}
