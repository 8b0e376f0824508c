const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

/** Four significant digits, but every digit of a whole part. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(3);
  return Number.isInteger(value) || size >= 999.95 ? whole.format(value) : value.toPrecision(4);
}

/** For an axis, whose ticks are round already but may lie close together. */
export function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9))
    return Number(value.toPrecision(6)).toExponential();
  return value.toLocaleString('en-US', { maximumSignificantDigits: 10 });
}

/** A share as a signed percentage. A change too small for the decimals still shows. */
export function formatChange(share: number): string {
  const size = Math.abs(100 * share);
  const digits = size === 0 ? '0' : size >= 1 ? size.toFixed(1) : size.toPrecision(2);
  return `${signOf(share)}${digits}%`;
}

export const signOf = (value: number) => (value > 0 ? '+' : value < 0 ? '−' : '');

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A status, flag or reason as words. Clients must tolerate ones that they do not know. */
export const words = (name: string) => name.replaceAll('_', ' ');

export const shortId = (id: string) => id.slice(0, 8);

export function formatTime(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/** Until now, if it has not ended. */
export function formatDuration(start: string, end: string | null): string {
  return formatSeconds(
    Math.max(0, (end ? Date.parse(end) : Date.now()) - Date.parse(start)) / 1000,
  );
}

export function formatSeconds(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const [minutes, rest] = [Math.floor(seconds / 60), Math.floor(seconds % 60)];
  if (minutes < 60) return minutes > 0 ? `${minutes} min ${rest} s` : `${rest} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function formatSetting(value: unknown): string {
  if (value === undefined || value === null) return '–';
  if (Array.isArray(value)) return `[${value.map(formatSetting).join(', ')}]`;
  if (typeof value !== 'object') return typeof value === 'string' ? value : JSON.stringify(value);
  const entries = Object.entries(value).map(([key, inner]) => `${key}: ${formatSetting(inner)}`);
  return `{${entries.join(', ')}}`;
}

/** XML 1.0 has no way to write most control characters, not even as references. */
export const xmlCharacters = (text: string) =>
  text.replace(/[^\P{Cc}\n\t]|[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
