import leven from 'leven';

/** What frameworks and papers call our keywords, in lower case and without separators. */
const synonyms: Record<string, string[]> = {
  bf16: ['bfloat16', 'bfloat'],
  fp16: ['float16', 'f16', 'half', 'binary16'],
  fp32: ['float32', 'f32', 'single', 'binary32'],
  // Not float8_e4m3: in ml_dtypes and MLIR that is a format with infinities, which ends at 240.
  fp8e4m3: ['e4m3', 'e4m3fn', 'fp8e4m3fn', 'f8e4m3fn', 'float8e4m3fn'],
  fp8e5m2: ['e5m2', 'f8e5m2', 'float8e5m2'],
  int8: ['i8'],
  int32: ['i32'],
  lmul: [],
};

const bare = (written: string) =>
  written
    .toLowerCase()
    .replace(/^(torch|numpy|np|jnp|tf|ml_dtypes)\./, '')
    .replace(/[-_ ]/g, '');

/** The keyword that was written, in whatever letter case. Of two that differ only in case, neither. */
export function matchKeyword<Keyword extends string>(
  written: string,
  keywords: readonly Keyword[],
): Keyword | undefined {
  const folded = written.toLowerCase();
  const matches = keywords.filter((keyword) => keyword.toLowerCase() === folded);
  return matches.length === 1 ? matches[0] : matches.find((keyword) => keyword === written);
}

/** Like `matchKeyword`, but also under another common name: `bfloat16`. */
export function matchValue(written: string, values: readonly string[]): string | undefined {
  const name = bare(written);
  const [usual] =
    Object.entries(synonyms).find(([ours, others]) => [ours, ...others].includes(name)) ?? [];
  return matchKeyword(written, values) ?? (usual && matchKeyword(usual, values));
}

const MOST_SUGGESTIONS = 3;

/** The end of a message that refuses `written`: `; did you mean size?`, or nothing. */
export function didYouMean(written: unknown, candidates: readonly unknown[]): string {
  if (typeof written !== 'string' || written.length > 200) return '';
  const words = [...new Set(candidates.filter((candidate) => typeof candidate === 'string'))];
  const warning = words.includes('fp8e4m3') && otherFormatWarning(bare(written));
  if (warning) return `; ${warning}`;

  const distances = words.map((word) => distance(written.toLowerCase(), word));
  const limit = Math.max(1, Math.min(2, Math.floor(written.length / 2)), written.length / 3);
  const least = Math.min(limit, ...distances);
  const nearest = words.filter((_, index) => distances[index] === least);
  if (nearest.length === 0) return '';
  return `; did you mean ${nearest.slice(0, MOST_SUGGESTIONS).join(' or ')}?`;
}

/** Edits, where swapped letters and a missing end (`area` for `area_um2`) count as small slips. */
function distance(written: string, candidate: string): number {
  const word = candidate.toLowerCase();
  const letters = (text: string) => text.split('').sort().join('');
  const edits = leven(written, word);
  const isStart = written.length >= 3 && word.startsWith(written);
  const isSwap = edits === 2 && letters(written) === letters(word);
  const others = Object.hasOwn(synonyms, word) ? synonyms[word]! : [];
  return Math.min(
    isStart ? Math.min(edits, 0.5) : isSwap ? 1 : edits,
    ...others.map((other) => leven(bare(written), other)),
  );
}

/** Formats that are spelled much like ours, and would give other numbers. */
function otherFormatWarning(name: string): string | undefined {
  if (name.endsWith('fnuz')) {
    return 'fnuz formats have another bias and no negative zero, and only those of OCP are built';
  }
  if (/^f(loat)?8e4m3$/.test(name)) {
    return "that name is also a format with infinities; for OCP's, did you mean fp8e4m3?";
  }
  return undefined;
}
