import type { Attempt, PointDetail } from '../../api/schemas/resources.ts';
import { download, v1 } from '../lib/api.ts';
import { formatDuration, formatTime, shortId, words } from '../../common/format.ts';
import { type Query, setQuery, useQuery } from '../lib/place.ts';
import { Action } from '../parts/action.tsx';
import { Select } from '../parts/controls.tsx';
import { Card, Status } from '../parts/layout.tsx';
import { Empty } from '../parts/states.tsx';
import { Log } from './log.tsx';

export function attemptUrl(point: PointDetail, attempt: Attempt, path: string[], query?: Query) {
  const step = ['points', point.id, 'steps', attempt.step];
  return v1([...step, ...path], { attempt: String(attempt.attempt), ...query });
}

export function Steps({ point }: { point: PointDetail }) {
  const query = useQuery();
  const { steps } = point;
  // Until the reader picks a step, the page goes along with the work.
  const step =
    steps.find(({ name }) => name === query.get('step')) ??
    steps.find(({ status }) => status === 'failed') ??
    steps.find(({ status }) => status === 'running') ??
    steps.findLast(({ status }) => status === 'succeeded') ??
    steps[0]!;
  const attempts = point.attempts.filter((attempt) => attempt.step === step.name);
  const attempt =
    attempts.find((one) => String(one.attempt) === query.get('attempt')) ?? attempts.at(-1);

  return (
    <Card
      title="Steps"
      actions={
        attempts.length > 1 && (
          <Select
            label="Attempt"
            value={String(attempt?.attempt)}
            options={attempts.map(({ attempt: number, status }) => ({
              key: String(number),
              title: `${number}: ${status}`,
            }))}
            onChange={(key) => setQuery({ step: step.name, attempt: key })}
          />
        )
      }
    >
      <div class="steps">
        {steps.map(({ name, status, cached }) => {
          const last = point.attempts.findLast((one) => one.step === name && one.current);
          return (
            <button
              key={name}
              aria-pressed={name === step.name}
              onClick={() => setQuery({ step: name, attempt: undefined })}
            >
              <strong>{name}</strong>
              <Status name={status} />
              <span class="note">
                {cached ? 'cached' : last ? formatDuration(last.started_at, last.finished_at) : '–'}
              </span>
            </button>
          );
        })}
      </div>
      {attempt ? (
        <AttemptView key={`${attempt.step} ${attempt.attempt}`} point={point} attempt={attempt} />
      ) : (
        <Empty title={`${step.name} has not run`} />
      )}
    </Card>
  );
}

function AttemptView({ point, attempt }: { point: PointDetail; attempt: Attempt }) {
  const { step, failure, worker, runtime, artifacts } = attempt;
  const stem = `${step}-${shortId(point.id)}`;
  const saver =
    (name: string, ...path: string[]) =>
    () =>
      download(name, attemptUrl(point, attempt, path));
  return (
    <div class="body stack">
      <p class="facts">
        <span>{formatTime(attempt.started_at)}</span>
        {!attempt.current && <span>no longer counts</span>}
        {worker && <span>on {worker}</span>}
        {Object.entries(runtime).map(([name, value]) => (
          <span>
            {name}: {value}
          </span>
        ))}
      </p>
      {failure && (
        <div class="notice bad">
          <p>
            <strong>
              {words(failure.kind)}
              {failure.signal && ` (${failure.signal})`}:
            </strong>{' '}
            {failure.message}
          </p>
        </div>
      )}
      <Log url={attemptUrl(point, attempt, ['log'], { follow: 'true' })} title={`Log of ${step}`} />
      <div class="actions" role="group" aria-label="Downloads">
        <span class="note">Download</span>
        <Action run={saver(`${stem}.log`, 'log')}>Log</Action>
        {attempt.status !== 'running' && (
          <Action run={saver(`${stem}.tar.gz`, 'reproducer')}>Reproducer</Action>
        )}
        {artifacts.map((name) => (
          <Action key={name} class="file" run={saver(name, 'artifacts', name)}>
            {name}
          </Action>
        ))}
      </div>
    </div>
  );
}
