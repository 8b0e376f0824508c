// Temporal reads cron, but not as crontab does: it wants the day and the weekday to match, skips a
// time that the clocks jump over, and in some zones takes a repeated time twice.

import { InputError, quote } from '../../common/input-error.ts';

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;
const WEEK_MS = 7 * DAY_MS;

const fieldsOf = (cron: string) => cron.trim().split(/\s+/);
const isRestricted = (field = '*') => !/^[*?]/.test(field);

export function checkCron(cron: string): void {
  const fields = fieldsOf(cron);
  if (cron.startsWith('@') || (fields.length === 5 && !cron.includes('='))) return;
  const rule = 'must have five fields, as in "0 2 * * *": minute, hour, day, month and weekday';
  throw InputError.at('cron', `${rule} (got ${quote(cron)})`);
}

/** Expressions that, as Temporal reads them, together mean what `cron` does in a crontab. */
export function dayOrWeekday(cron: string): string[] {
  const fields = fieldsOf(cron);
  if (!isRestricted(fields[2]) || !isRestricted(fields[4])) return [cron];
  return [2, 4].map((freed) => fields.with(freed, '*').join(' '));
}

/** Only such entries get special care when the clocks change. Others go by the time that passes. */
export function namesTimeOfDay(cron: string): boolean {
  if (cron.startsWith('@')) return !/^@(every|hourly)/.test(cron);
  return fieldsOf(cron).slice(0, 2).every(isRestricted);
}

/** How far the zone's clocks are ahead of UTC at each moment, in milliseconds. */
function offsetsIn(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  return (time) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(time)) ?? [];
    return (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes)) * MINUTE_MS;
  };
}

/** When the clocks showed this time before, if they have just been put back. */
export function firstShowing(cron: string, timeZone: string, time: Date): Date | undefined {
  const offsetAt = offsetsIn(timeZone);
  const now = time.getTime();
  const setBack = offsetAt(now - DAY_MS) - offsetAt(now);
  const isRepeat = namesTimeOfDay(cron) && setBack > 0 && offsetAt(now - setBack) !== offsetAt(now);
  return isRepeat ? new Date(now - setBack) : undefined;
}

/**
 * The readings of the clock just after each jump forward that passes over a due time, from a week
 * ago until two years on. A reading is a `Date` whose UTC fields are the local ones.
 */
export function makeUpReadings(
  timeZone: string,
  isDue: (reading: Date) => boolean,
  now = Date.now(),
): Date[] {
  const offsetAt = offsetsIn(timeZone);
  const first = (Math.floor(now / WEEK_MS) - 1) * WEEK_MS;
  const readings: Date[] = [];
  for (let week = first; week < first + 106 * WEEK_MS; week += WEEK_MS) {
    let [before, after] = [week, week + WEEK_MS];
    const [early, late] = [offsetAt(before), offsetAt(after)];
    if (late <= early) continue;
    while (after - before > MINUTE_MS) {
      const middle = before + Math.floor((after - before) / 2 / MINUTE_MS) * MINUTE_MS;
      if (offsetAt(middle) === early) before = middle;
      else after = middle;
    }
    const skipped = Array.from(
      { length: (late - early) / MINUTE_MS },
      (_, minute) => new Date(after + early + minute * MINUTE_MS),
    );
    if (skipped.some(isDue)) readings.push(new Date(after + late));
  }
  return readings;
}
