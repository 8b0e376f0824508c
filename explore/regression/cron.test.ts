import { expect, it } from 'vitest';
import { dayOrWeekday, firstShowing, makeUpReadings } from './cron.ts';

// The dates are those of the IANA database for 2024.
it.each([
  ['America/New_York', 2, '2024-03-10T03:00'],
  ['America/Santiago', 0, '2024-09-08T01:00'],
  ['Australia/Lord_Howe', 2, '2024-10-06T02:30'],
  ['America/New_York', 3, undefined],
  ['UTC', 2, undefined],
])('makes up in %s for the hour %i at %s', (zone, hour, expected) => {
  const [first] = makeUpReadings(zone, (it) => it.getUTCHours() === hour, Date.parse('2024-01-01'));
  expect(first?.toISOString().slice(0, 16)).toBe(expected);
});

it('takes only the second of two equal times for a repeat, and none of an hourly entry', () => {
  const repeats = (cron: string) =>
    ['05:30', '06:00', '06:59', '07:00'].map((time) =>
      firstShowing(cron, 'America/New_York', new Date(`2024-11-03T${time}Z`))
        ?.toISOString()
        .slice(11, 16),
    );
  expect(repeats('30 1 * * *')).toEqual([undefined, '05:00', '05:59', undefined]);
  expect(repeats('30 * * * *').filter(Boolean)).toEqual([]);
});

it('wants both day and weekday where one starts with a star', () => {
  expect(dayOrWeekday('0 2 */2 * 1')).toEqual(['0 2 */2 * 1']);
});
