import type { RegressionDetail, Schedule } from '../../api/schemas/regressions.ts';
import { download, post, v1 } from '../lib/api.ts';
import { counted, formatDuration, formatTime, words } from '../../common/format.ts';
import { href } from '../lib/place.ts';
import { pace, useResource } from '../lib/resource.ts';
import { Action } from '../parts/action.tsx';
import { Card, Heading, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { outcomeOf } from './parts.tsx';

const MOST_FINDINGS = 500;

export function RunPage({ id }: { id: string }) {
  const run = useResource<RegressionDetail>(v1(['regressions', id]), {
    refreshMs: ({ verdict }) => (verdict === 'running' ? pace(true) : undefined),
  });
  return (
    <Loaded resource={run} what="the run">
      {(loaded) => (
        <>
          <RunHeading run={loaded} />
          <Findings run={loaded} />
        </>
      )}
    </Loaded>
  );
}

function RunHeading({ run }: { run: RegressionDetail }) {
  const { id, sweep, verdict } = run;
  const schedule = useResource<Schedule>(v1(['schedules', run.schedule]));
  const isBaseline = sweep !== null && schedule.value?.baseline?.sweep === sweep;
  const failing = run.checks.filter(({ findings }) =>
    findings.some(({ kind }) => kind === 'newly_failing' || kind === 'still_failing'),
  ).length;
  const acceptance = JSON.stringify({ allow_failures: failing > 0 });
  const report = (name: string, format: string) => () =>
    download(name, v1(['regressions', id], { format }));
  return (
    <Heading
      title={`Run of ${formatTime(run.created_at)}`}
      parent={{ title: run.schedule, href: href(['schedules', run.schedule]) }}
      status={verdict}
      detail={
        <>
          {verdict !== 'running' && <span>{outcomeOf(run)}</span>}
          <span>{formatDuration(run.created_at, run.finished_at)}</span>
          {sweep && <a href={href(['sweeps', sweep])}>its sweep</a>}
          {run.baseline && <a href={href(['sweeps', run.baseline])}>the baseline's sweep</a>}
          {run.webhook && <span>webhook: {run.webhook}</span>}
        </>
      }
    >
      <Action run={report('verdict.md', 'markdown')}>Markdown</Action>
      <Action run={report('verdict.xml', 'junit')}>JUnit</Action>
      <Action
        class="primary"
        disabled={isBaseline || verdict === 'running' || !sweep}
        question={
          failing > 0
            ? `${counted(failing, 'point')} failed, and later runs will pass with the same failures. Accept them into the baseline?`
            : 'Compare later runs with this one, in place of the present baseline?'
        }
        run={() => post(v1(['regressions', id, 'accept']), acceptance).then(schedule.reload)}
      >
        {isBaseline ? 'This is the baseline' : 'Accept as baseline'}
      </Action>
    </Heading>
  );
}

function Findings({ run }: { run: RegressionDetail }) {
  const findings = run.checks
    .toSorted((a, b) => Number(a.passed) - Number(b.passed))
    .flatMap((check) => check.findings.map((finding) => ({ ...check, ...finding })));
  const isCut = findings.length > MOST_FINDINGS;
  return (
    <Card
      title="Findings"
      note={
        isCut &&
        `The first ${MOST_FINDINGS} of ${counted(findings.length, 'finding')}. The reports have them all.`
      }
    >
      {findings.length === 0 ? (
        <Empty title={run.verdict === 'running' ? 'The run has not ended yet' : 'No findings'} />
      ) : (
        <Table head={['Point', 'Finding', 'Detail', '']}>
          {findings.slice(0, MOST_FINDINGS).map(({ label, point, kind, message, metric }) => (
            <tr>
              <td class="wraps">{point ? <a href={href(['points', point])}>{label}</a> : label}</td>
              <td>
                <span
                  class="status"
                  data-status={kind === 'better' || kind === 'new_point' ? kind : 'worse'}
                >
                  {words(kind)}
                </span>
              </td>
              <td class="wraps">{message}</td>
              <td>
                {metric && (
                  <a href={href(['schedules', run.schedule], { label, metric })}>History</a>
                )}
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
