import { useMemo, useState } from 'preact/hooks';
import type { History } from '../../api/schemas/regressions.ts';
import { Chart } from '../charts/chart.tsx';
import { palettes } from '../charts/palette.ts';
import { v1 } from '../lib/api.ts';
import {
  type Catalogue,
  headingOf,
  type Metric,
  metricNamed,
  metricsOf,
  useCatalogue,
} from '../lib/fields.ts';
import { formatTime } from '../../common/format.ts';
import { go, href, setQuery, useQuery } from '../lib/place.ts';
import { useResource } from '../lib/resource.ts';
import { useStore } from '../lib/store.ts';
import { theme } from '../lib/theme.ts';
import { Pager, Select, Switch } from '../parts/controls.tsx';
import { Card, Status, Table } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { historyOption, type Track } from './history.ts';

const spans = ['30', '90', '365'].map((key) => ({ key, title: `last ${key}` }));

export function HistoryCard({ name, version }: { name: string; version: string }) {
  const query = useQuery();
  const catalogue = useCatalogue().value ?? [];
  const [label, runs] = [query.get('label') ?? '', query.get('runs') ?? '30'];
  // As many points as there are colours to tell them by.
  const page = {
    limit: String(palettes.light.distinct.length),
    cursor: query.getAll('page').at(-1),
  };
  const history = useResource<History>(
    v1(['schedules', name, 'history'], { label, runs, ...page }),
    { version },
  );
  return (
    <Card
      title="Metric history"
      actions={
        <>
          <label class="control">
            Points
            <input
              value={label}
              placeholder="e.g. size=8"
              title="Enter applies it"
              onChange={({ currentTarget }) =>
                setQuery({ label: currentTarget.value || [], page: [] })
              }
            />
          </label>
          <Select
            label="Runs"
            value={runs}
            options={spans}
            onChange={(key) => setQuery({ runs: key })}
          />
        </>
      }
    >
      <Loaded resource={history} what="the history">
        {(loaded) =>
          loaded.items.length === 0 ? (
            <Empty
              title={
                label && loaded.runs.length > 0
                  ? 'No point has those settings'
                  : 'No run has figures yet'
              }
            />
          ) : (
            <Tracks history={loaded} catalogue={catalogue} />
          )
        }
      </Loaded>
    </Card>
  );
}

function Tracks({ history, catalogue }: { history: History; catalogue: Catalogue }) {
  const query = useQuery();
  const palette = palettes[useStore(theme)];
  const { items, runs } = history;
  const metrics = metricsOf(
    items.flatMap(({ points }) => points.filter((point) => point !== null)),
    catalogue,
  );
  const metric = metricNamed(
    query.get('metric') ?? history.objectives[0]!.split(':')[0]!,
    catalogue,
  );
  const hasBaseline = items.some(({ baseline }) => baseline);
  const isRelative = hasBaseline && query.has('relative');
  const option = useMemo(
    () => historyOption(history, metric, isRelative, palette),
    [history, metric.key, isRelative, palette],
  );
  const [hovered, setHovered] = useState<number>();
  const at = Math.min(hovered ?? Infinity, runs.length - 1);

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) setHovered(Math.max(0, at + step));
    else if (event.key === 'Enter') go(['regressions', runs[at]!.id]);
  }
  return (
    <>
      <div class="toolbar">
        <Select
          label="Metric"
          value={metric.key}
          options={metrics}
          onChange={(key) => setQuery({ metric: key })}
        />
        {hasBaseline && <Switch name="relative">as change from the baseline</Switch>}
        {metric.direction && (
          <span class="note">{metric.direction === 'min' ? 'Lower' : 'Higher'} is better.</span>
        )}
      </div>
      <Chart
        class="history"
        label={`${metric.title} over ${runs.length} runs. Arrow keys choose the run for the table below, and Enter opens it.`}
        option={option}
        onHover={(hit) => hit && setHovered(hit.dataIndex)}
        onPick={({ dataIndex }) => go(['regressions', runs[dataIndex]!.id])}
        onKeyDown={onKeyDown}
      />
      <Table
        head={[
          'Point',
          `Baseline ${headingOf(metric)}`,
          `Run of ${formatTime(runs[at]!.created_at)}`,
        ]}
      >
        {items.map(({ label, baseline, points }, index) => (
          <tr key={label}>
            <td class="wraps">
              <i class="mark" style={{ color: palette.distinct[index] }} /> {label}
            </td>
            <td>{baseline ? metric.textIn(baseline) : '–'}</td>
            <td>
              <Figure point={points[at] ?? null} metric={metric} />
            </td>
          </tr>
        ))}
      </Table>
      <Pager name="page" next={history.next} />
    </>
  );
}

function Figure({ point, metric }: { point: Track['baseline']; metric: Metric }) {
  if (!point) return <span class="note">not stored</span>;
  return (
    <>
      <a href={href(['points', point.id])}>{metric.textIn(point)}</a>{' '}
      {[...(point.status === 'succeeded' ? [] : [point.status]), ...point.flags].map((name) => (
        <Status name={name} />
      ))}
    </>
  );
}
