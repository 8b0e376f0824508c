import { expect, it } from 'vitest';
import { readDocument } from './document.ts';

const text = 'name: µ-sweep\nsizes:\n  - 4\n  - 8\n';
const utf16 = (content: string) => Buffer.from(content, 'utf16le');

it.each([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16 with a mark', utf16(`\uFEFF${text}`)],
  ['UTF-16 without one', utf16(text)],
  ['big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
  ['Windows-1252', Buffer.from(text, 'latin1')],
  ['Windows line ends', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['old Mac line ends', Buffer.from(text.replaceAll('\n', '\r'))],
  ['spaces from a web page', Buffer.from(text.replaceAll(' ', '\u00A0'))],
  ['JSON with comments', Buffer.from('// mine\n{"name": "µ-sweep",\n // all\n "sizes": [4, 8]}')],
  ['JSON with tabs', Buffer.from(JSON.stringify({ name: 'µ-sweep', sizes: [4, 8] }, null, '\t'))],
])('reads %s', (_name, bytes) => {
  expect(readDocument(bytes)).toEqual({ name: 'µ-sweep', sizes: [4, 8] });
});

it('reads the characters that Windows-1252 has and Latin-1 lacks', () => {
  expect(readDocument(Buffer.from('a: 5 \x80 \x96 \x93x\x94', 'latin1'))).toEqual({
    a: '5 € – “x”',
  });
});

const laughs = Array.from(
  { length: 9 },
  (_, level) => `a${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`).join(', ')}]`,
);

it.each([
  ['damaged UTF-8', Buffer.from(`\xEF\xBB\xBFa: 1\n${text}`, 'latin1'), 'line 2 is not UTF-8'],
  ['UTF-8 with a stray byte', Buffer.from('a: \xC2\xB5\nb: \xE9', 'latin1'), 'line 2 is not UTF-8'],
  ['a Cyrillic code page', Buffer.from('a: \xF2\xE5\xF1\xF2', 'latin1'), 'line 1 is not UTF-8'],
  ['too much', `a: ${'x'.repeat(140_000)}`, 'larger than 128 KiB'],
  ['deep brackets', '['.repeat(100_000), 'nests more than 16 levels'],
  ['deep lists', `${'- '.repeat(20)}1`, 'nests more than 16 levels'],
  ['very deep lists', `${'- '.repeat(50_000)}1`, 'nests more than 16 levels'],
  ['an alias of itself', 'a: &a [*a]', 'nests more than 16 levels'],
  ['multiplying aliases', ['a0: &a0 x', ...laughs].join('\n'), 'at most 100 aliases'],
  ['deep brackets after stray ones', ']'.repeat(99) + '['.repeat(99), 'nests more than 16 levels'],
  ['an alias without its anchor', 'a: *b', /^Unresolved alias.*: b$/],
  ['a repeated key', 'a:\n  b: 1\n  "b": 2', 'line 3: the key "b" is given twice'],
  ['a key that schemas would skip', 'a: {__proto__: 1}', 'the key "__proto__" is not allowed'],
  ['NUL', 'a: {b: [1, "x\\0"]}', 'a.b[1]: must not hold NUL'],
  ['half a character in a key', '{"a": {"\\ud800": 1}}', 'a: must not hold NUL or half'],
  ['an unknown tag', 'a: !python/object x', 'Unresolved tag'],
  ['two documents', 'a: 1\n---\na: 2', 'multiple documents'],
])('refuses %s', (_name, content, message) => {
  expect(() => readDocument(content)).toThrow(message);
});
