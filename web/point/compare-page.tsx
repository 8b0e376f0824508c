import type { PointDetail } from '../../api/schemas/resources.ts';
import { get, v1 } from '../lib/api.ts';
import {
  type Catalogue,
  headingOf,
  type Metric,
  metricsOf,
  settingsOf,
  useCatalogue,
} from '../lib/fields.ts';
import { formatChange, formatNumber, shortId, signOf } from '../../common/format.ts';
import { href, hrefBackTo } from '../lib/place.ts';
import { pace, useLoaded } from '../lib/resource.ts';
import { Card, Heading, Status, Table } from '../parts/layout.tsx';
import { Loaded, Warnings } from '../parts/states.tsx';
import { cautionsBetween, whyUndecided } from './cautions.ts';

interface Pair {
  a: PointDetail;
  b: PointDetail;
}

export function ComparePage({ ids }: { ids: [string, string] }) {
  const catalogue = useCatalogue();
  const pair = useLoaded(
    ids.join(),
    async (signal): Promise<Pair> => {
      const load = (id: string) => get<PointDetail>(v1(['points', id]), signal);
      const [a, b] = await Promise.all([load(ids[0]), load(ids[1])]);
      return { a, b };
    },
    { refreshMs: () => pace(false) },
  );
  return (
    <Loaded resource={pair} what="the points">
      {({ a, b }) => (
        <>
          <Heading
            title="Two points compared"
            parent={{ title: 'Sweep', href: hrefBackTo(['sweeps', a.sweep]) }}
            detail={Object.entries({ A: a, B: b }).map(([letter, { id, status }]) => (
              <span>
                {letter} is <a href={href(['points', id])}>{shortId(id)}</a>{' '}
                <Status name={status} />
              </span>
            ))}
          >
            <a class="button" href={href(['compare', b.id, a.id])}>
              Swap A and B
            </a>
          </Heading>
          <Warnings warnings={cautionsBetween(a, b)} />
          <div class="columns">
            <Loaded resource={catalogue} what="units">
              {(metrics) => <Figures a={a} b={b} catalogue={metrics} />}
            </Loaded>
            <Settings a={a} b={b} />
          </div>
        </>
      )}
    </Loaded>
  );
}

function Figures({ a, b, catalogue }: Pair & { catalogue: Catalogue }) {
  const clocks = [a, b].map(({ period_ns }) =>
    period_ns === null ? '–' : formatNumber(period_ns),
  );
  return (
    <Card title="Figures">
      <Table head={['Metric', 'A', 'B', 'B against A', '']}>
        {metricsOf([a, b], catalogue).map((metric) => (
          <tr>
            <th scope="row" title={metric.description}>
              {headingOf(metric)}
            </th>
            <td>{metric.textIn(a)}</td>
            <td>{metric.textIn(b)}</td>
            <Difference metric={metric} a={a} b={b} />
          </tr>
        ))}
        <tr>
          <th scope="row">clock period (ns)</th>
          {clocks.map((clock) => (
            <td>{clock}</td>
          ))}
          <td colSpan={2} />
        </tr>
      </Table>
    </Card>
  );
}

function Difference({ metric, a, b }: Pair & { metric: Metric }) {
  const [from, to] = [metric.valueIn(a), metric.valueIn(b)];
  if (from === undefined || to === undefined || from === to) {
    return (
      <td colSpan={2} class="note">
        {from === to && 'equal'}
      </td>
    );
  }
  const change = to - from;
  // A share of zero, or of a slack below zero, would mean nothing.
  const size = metric.isShare
    ? `${signOf(change)}${Math.abs(100 * change).toFixed(2)} percentage points`
    : from > 0 && to >= 0
      ? formatChange(change / from)
      : `${signOf(change)}${metric.format(Math.abs(change))} ${metric.unit}`;
  const doubt = whyUndecided(metric.key, a, b);
  const verdict = change < 0 === (metric.direction === 'min') ? 'better' : 'worse';
  return (
    <>
      <td>{size}</td>
      <td>
        {doubt || !metric.direction ? <span class="note">{doubt}</span> : <Status name={verdict} />}
      </td>
    </>
  );
}

function Settings({ a, b }: Pair) {
  const rows = settingsOf([a, b]).map((field) => {
    const texts = [field.textIn(a), field.textIn(b)];
    return { name: field.name, texts, differs: texts[0] !== texts[1] };
  });
  return (
    <Card title="Settings and methods" note="differences first">
      <Table head={['Setting', 'A', 'B']}>
        {rows
          .toSorted((one, other) => Number(other.differs) - Number(one.differs))
          .map(({ name, texts, differs }) => (
            <tr class={differs ? 'differs' : 'note'}>
              <th scope="row">{name}</th>
              {texts.map((text) => (
                <td class="wraps">{text}</td>
              ))}
            </tr>
          ))}
      </Table>
    </Card>
  );
}
