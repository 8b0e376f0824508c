import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { Regression, RegressionDetail, Schedule } from '../../api/schemas/regressions.ts';
import type { Tolerances } from '../../explore/regression/regression.ts';
import {
  allowFailuresOption,
  defineCommand,
  defineGroup,
  designsOption,
  formatOption,
  toleranceOption,
  wholeNumber,
} from '../arguments.ts';
import type { Api } from '../client/api.ts';
import { withCluster } from '../client/cluster.ts';
import { findSweep } from '../client/lookup.ts';
import {
  exitCodes,
  interrupted,
  type JsonOption,
  note,
  print,
  printResult,
  UsageError,
} from '../terminal.ts';

const NAME_ARGUMENT = "the schedule's name";
const RUN_ARGUMENT = "a schedule's name for its latest run, or a run's id or the start of one";

const pathOf = (name: string) => `/v1/schedules/${encodeURIComponent(name)}`;
const report = () => import('../report/regression.ts');

/** Schedules run only while a stack does, so these commands never start a passing one. */
const withStack = <Result>(use: (api: Api) => Promise<Result>) =>
  withCluster('permanent', (api) => use(api));

async function printSchedule(options: JsonOption, schedule: Schedule): Promise<void> {
  const { describeSchedules } = await report();
  printResult(options, schedule, () => describeSchedules([schedule]));
}

/** Reads a sweep file, and lends `use` a stack that has the files that it names. */
async function withSources<Result>(
  path: string,
  use: (api: Api, sources: { sweep: object; frozen: string[] }) => Promise<Result>,
): Promise<Result> {
  const { loadSweep, prepareCluster } = await import('../client/sweep-file.ts');
  const loaded = await loadSweep(path);
  const frozen = [path === '-' ? 'the sweep file' : path, ...loaded.files.map((file) => file.path)];
  return withStack(async (api) => {
    await prepareCluster(api, loaded);
    return use(api, { sweep: loaded.sweep, frozen });
  });
}

async function mentionFrozen(schedule: Schedule): Promise<void> {
  if (schedule.frozen.length > 0) note((await report()).describeFrozen(schedule));
}

interface CreateOptions extends JsonOption {
  cron: string;
  timeZone: string;
  tolerance?: Tolerances;
  timeout?: number;
  baseline?: string;
  allowFailures?: boolean;
  paused?: boolean;
}

const create = defineCommand('create', 'schedule a sweep as a regression')
  .argument('<name>', 'a name for the schedule')
  .argument('<file>', 'a sweep file, which is stored as it is now')
  .option('--cron <expression>', 'minute, hour, day, month and weekday', '0 2 * * *')
  .addOption(
    new Option('--time-zone <name>', 'an IANA time zone').default(
      Intl.DateTimeFormat().resolvedOptions().timeZone,
      'the local one',
    ),
  )
  .addOption(toleranceOption())
  .option('--baseline <sweep>', 'an ended sweep to accept as the first baseline')
  .addOption(allowFailuresOption())
  .option(
    '--timeout <seconds>',
    'a longer run is stopped, and fails (default: 20 hours)',
    wholeNumber(1),
  )
  .option('--paused', 'start no runs until resumed')
  .addOption(designsOption())
  .example("nightly sweep.yaml --cron '30 1 * * *' --tolerance area_um2=2%")
  .example('nightly sweep.yaml --baseline lmul-vs-ieee', 'compare with a sweep that has run')
  .action(async (name: string, file: string, options: CreateOptions) => {
    const schedule = await withSources(file, async (api, sources) => {
      return api.post<Schedule>('/v1/schedules', {
        name,
        ...sources,
        allow_failures: options.allowFailures,
        cron: options.cron,
        time_zone: options.timeZone,
        tolerances: options.tolerance,
        timeout_s: options.timeout,
        baseline: options.baseline && (await findSweep(api, options.baseline)).id,
        paused: options.paused,
      });
    });
    await mentionFrozen(schedule);
    await printSchedule(options, schedule);
  });

const update = defineCommand(
  'update',
  "store a schedule's files anew; its baseline and history stay",
)
  .argument('<name>', NAME_ARGUMENT)
  .argument('<file>', 'a sweep file, which is stored as it is now')
  .addOption(designsOption())
  .example('nightly sweep.yaml')
  .action(async (name: string, file: string, options: JsonOption) => {
    const schedule = await withSources(file, (api, sources) =>
      api.post<Schedule>(`${pathOf(name)}/update`, sources),
    );
    await mentionFrozen(schedule);
    await printSchedule(options, schedule);
  });

const list = defineCommand('list', 'list schedules')
  .example('')
  .action(async (options: JsonOption) => {
    const items = await withStack((api) => api.list<Schedule>('/v1/schedules'));
    const { describeSchedules } = await report();
    printResult(options, { items, next: null }, () => describeSchedules(items));
  });

const switches = Object.entries({
  pause: 'start no runs until resumed',
  resume: 'start runs again',
}).map(([verb, description]) =>
  defineCommand(verb, description)
    .argument('<name>', NAME_ARGUMENT)
    .example('nightly')
    .action(async (name: string, options: JsonOption) => {
      await printSchedule(options, await withStack((api) => api.post(`${pathOf(name)}/${verb}`)));
    }),
);

const remove = defineCommand('delete', 'delete a schedule; its past verdicts stay')
  .argument('<name>', NAME_ARGUMENT)
  .example('nightly')
  .action(async (name: string, options: JsonOption) => {
    await withStack((api) => api.json(pathOf(name), { method: 'DELETE' }));
    printResult(options, { deleted: name }, () => 'Deleted.');
  });

interface VerdictOptions extends JsonOption {
  format?: 'markdown' | 'junit';
}

const withVerdictOptions = <Defined extends Command>(command: Defined) =>
  command
    .addOption(formatOption())
    .addHelpText(
      'after',
      '\nExit code: 0 only for a run that passed, 2 for bad input, otherwise 1.',
    );

async function printVerdict(api: Api, id: string, options: VerdictOptions): Promise<void> {
  const path = `/v1/regressions/${id}`;
  let regression = await api.get<RegressionDetail>(path);
  if (regression.verdict === 'running') note(`Waiting for run ${id}`);
  while (regression.verdict === 'running') {
    await sleep(1000, undefined, { signal: interrupted });
    regression = await api.get(path);
  }
  const { describeVerdict } = await report();
  const { format } = options;
  if (format) print((await text(await api.open(path, { query: { format } }))).trimEnd());
  else printResult(options, regression, () => describeVerdict(regression));
  if (regression.verdict !== 'passed') process.exitCode = exitCodes.failed;
}

async function findRun(api: Api, reference: string): Promise<Regression> {
  for await (const run of api.items<Regression>('/v1/regressions')) {
    if (run.schedule === reference || (reference.length >= 8 && run.id.startsWith(reference)))
      return run;
  }
  throw new UsageError(`There is no run of ${reference}. \`ridgeline schedule runs\` lists them.`);
}

const trigger = withVerdictOptions(defineCommand('trigger', 'start a run now'))
  .argument('<name>', NAME_ARGUMENT)
  .option('--wait', 'wait for its verdict, and exit by it')
  .option('--file <file>', 'update the schedule to this sweep file first')
  .addOption(designsOption())
  .example('nightly --wait')
  .example('nightly --file sweep.yaml --wait', 'with the files as they are now')
  .action((name: string, options: VerdictOptions & { wait?: boolean; file?: string }) => {
    const start = async (api: Api, sources?: object) => {
      const run = await api.post<Regression>(`${pathOf(name)}/trigger`, sources);
      // The run has begun, also if Temporal is away and the schedule cannot be shown.
      if (!sources) await api.get<Schedule>(pathOf(name)).then(mentionFrozen, () => undefined);
      if (options.wait ?? options.format) await printVerdict(api, run.id, options);
      else printResult(options, run, () => run.id);
    };
    return options.file ? withSources(options.file, start) : withStack(start);
  });

const verdict = withVerdictOptions(
  defineCommand('verdict', "print a run's verdict, once it has one"),
)
  .argument('<run>', RUN_ARGUMENT)
  .example('nightly --format junit')
  .action((reference: string, options: VerdictOptions) =>
    withStack(async (api) => printVerdict(api, (await findRun(api, reference)).id, options)),
  );

const runs = defineCommand('runs', 'list the latest runs')
  .argument('[name]', 'only of this schedule')
  .option('--limit <count>', 'how many', wholeNumber(1, 1000), 20)
  .example('nightly --limit 5')
  .action(async (schedule: string | undefined, options: JsonOption & { limit: number }) => {
    const page = await withStack((api) =>
      api.get<{ items: Regression[] }>('/v1/regressions', { schedule, limit: options.limit }),
    );
    const { describeRuns } = await report();
    printResult(options, page, () => describeRuns(page.items));
  });

const accept = defineCommand('accept', "make a run its schedule's baseline")
  .argument('<run>', RUN_ARGUMENT)
  .addOption(allowFailuresOption())
  .example('nightly', 'its latest run')
  .action(async (reference: string, options: JsonOption & { allowFailures?: boolean }) => {
    const schedule = await withStack(async (api) =>
      api.post<Schedule>(`/v1/regressions/${(await findRun(api, reference)).id}/accept`, {
        allow_failures: options.allowFailures,
      }),
    );
    await printSchedule(options, schedule);
  });

export const scheduleCommand = defineGroup('schedule', 'run sweeps as nightly regressions')
  .example('create nightly sweep.yaml')
  .example('verdict nightly', 'did last night pass?');
for (const command of [create, update, list, ...switches, trigger, runs, verdict, accept, remove]) {
  scheduleCommand.addCommand(command);
}
