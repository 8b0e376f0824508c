import type { Schedule } from '../../api/schemas/regressions.ts';
import type { Sweep } from '../../api/schemas/resources.ts';
import { printable } from '../report/table.ts';
import { note } from '../terminal.ts';
import type { Api } from './api.ts';
import { shortId } from './lookup.ts';
import { counted } from '../../common/format.ts';

const MOST_NAMED = 5;

/** A stack that was started for one command takes up all the work in its home. This says which. */
export async function mentionOtherWork(api: Api, ownSweep?: string): Promise<void> {
  // The command does not depend on this advice, so it does not fail with it.
  const [running, schedules] = await Promise.all([
    api.list<Sweep>('/v1/sweeps', { status: 'running' }).catch(() => []),
    api.list<Schedule>('/v1/schedules').catch(() => []),
  ]);
  const others = running.filter(({ id }) => id !== ownSweep);
  if (others.length > 0) {
    const names = listed(others.map(({ id, name }) => `${name} (${shortId(id)})`));
    note(
      `Until this command ends, the stack also works on ${counted(others.length, 'unfinished sweep')}: ` +
        `${names}. \`ridgeline cancel ID\` stops one.`,
    );
  }
  const active = schedules.filter(({ paused }) => !paused).map(({ name }) => name);
  if (active.length > 0) {
    note(
      `Until this command ends, the stack also starts the due runs of ${counted(active.length, 'schedule')}: ` +
        `${listed(active)}. \`ridgeline schedule pause NAME\`, with \`ridgeline up\`, prevents that.`,
    );
  }
}

function listed(names: string[]): string {
  const rest = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return printable(names.slice(0, MOST_NAMED).join(', ')) + rest;
}
