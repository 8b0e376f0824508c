import { useMemo } from 'preact/hooks';
import { type Field, headingOf } from '../lib/fields.ts';
import { counted, formatSetting, shortId, words } from '../../common/format.ts';
import { go, href, setQuery, useQuery } from '../lib/place.ts';
import { Check, Select, toggled } from '../parts/controls.tsx';
import { Card } from '../parts/layout.tsx';
import { Empty } from '../parts/states.tsx';
import { compareTexts } from './colouring.ts';
import { type Column, Grid, type Order } from './grid.tsx';
import { Standing } from './inspector.tsx';
import { togglePick } from './picks.ts';
import { chiefMetrics, distinct, type Row, type Scene } from './scene.ts';

const filters: Record<string, (row: Row) => boolean> = {
  all: () => true,
  front: ({ standing }) => standing === 1,
  ranked: ({ standing }) => typeof standing === 'number',
  excluded: ({ standing }) => typeof standing === 'string',
  failed: ({ point }) => point.status === 'failed',
};

/** Numbers come before words, and a point with no value comes last either way. */
function sorted(rows: Row[], keyOf: (row: Row) => unknown, isDescending: boolean): Row[] {
  const keyed = rows.map((row) => ({ row, key: keyOf(row) }));
  const sign = isDescending ? -1 : 1;
  const text = (key: unknown) => (typeof key === 'string' ? key : JSON.stringify(key));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === undefined || b === undefined)
      return Number(a === undefined) - Number(b === undefined);
    if (typeof a === 'number') return sign * (typeof b === 'number' ? a - b : -1);
    return sign * (typeof b === 'number' ? 1 : compareTexts(text(a), text(b)));
  });
  return keyed.map(({ row }) => row);
}

function columnOf(field: Field, sample: Row[]): Column<Row> {
  const title = headingOf(field);
  const longest = Math.max(
    title.length + 2,
    ...sample.map(({ point }) => field.textIn(point).length + 2),
  );
  return {
    key: field.key,
    title,
    description: field.description,
    width: Math.min(320, 20 + 7 * longest),
    isNumeric: field.format !== undefined,
    cell: ({ point }) => field.textIn(point),
    detail: ({ point }) => formatSetting(field.valueIn(point)),
  };
}

const failureColumn: Column<Row> = {
  key: 'failure',
  title: 'failure',
  width: 260,
  cell: ({ point: { failure } }) =>
    failure && `${failure.step}, ${words(failure.kind)}: ${failure.message}`,
  detail: ({ point }) => point.failure?.message,
};

export function TableCard({ scene }: { scene: Scene }) {
  const query = useQuery();
  const picks = query.getAll('compare');
  const filter = Object.keys(filters).find((name) => name === query.get('rows')) ?? 'all';
  const sort = query.get('sort') ?? 'standing';
  const order: Order = { key: sort.replace(/^-/, ''), isDescending: sort.startsWith('-') };
  const fields = distinct([
    ...scene.varied,
    ...chiefMetrics(scene),
    ...scene.metrics,
    ...scene.settings,
  ]);
  const shown = query.has('columns')
    ? query.getAll('columns')
    : [...scene.varied, ...chiefMetrics(scene)].map(({ key }) => key);

  const rows = useMemo(() => {
    const field = fields.find(({ key }) => key === order.key);
    const keyOf = ({ point, standing }: Row) =>
      field
        ? field.valueIn(point)
        : order.key === 'point'
          ? point.id
          : order.key === 'failure'
            ? point.failure?.step
            : standing;
    // Rows that tie stand best first by the first objective.
    const [first] = scene.objectives;
    const byObjective = sorted(
      scene.rows.filter(filters[filter]!),
      ({ point }) => first?.valueIn(point),
      first?.direction === 'max',
    );
    return sorted(byObjective, keyOf, order.isDescending);
  }, [scene, filter, sort]);

  const fieldColumns = useMemo(() => {
    const stride = Math.ceil(scene.rows.length / 200);
    const sample = [
      ...scene.ranked.slice(0, 20),
      ...scene.rows.filter((_, at) => at % stride === 0),
    ];
    return fields.filter(({ key }) => shown.includes(key)).map((field) => columnOf(field, sample));
  }, [scene, shown.join()]);
  const columns: Column<Row>[] = [
    {
      key: 'point',
      title: 'point',
      width: 120,
      cell: ({ point: { id } }) => (
        <>
          <input
            type="checkbox"
            tabIndex={-1}
            aria-label={`Compare ${shortId(id)}`}
            checked={picks.includes(id)}
            onChange={() => togglePick(id)}
          />
          <a tabIndex={-1} href={href(['points', id])}>
            <code>{shortId(id)}</code>
          </a>
        </>
      ),
    },
    {
      key: 'standing',
      title: 'standing',
      width: 130,
      cell: (row) => <Standing row={row} scene={scene} />,
    },
    ...fieldColumns,
    ...(scene.rows.some(({ point }) => point.failure) ? [failureColumn] : []),
  ];

  return (
    <Card
      title="Points"
      note={`${counted(rows.length, 'row')}. Tick two to compare them.`}
      actions={
        <>
          <Select
            label="Rows"
            value={filter}
            options={Object.keys(filters).map((key) => ({ key, title: key }))}
            onChange={(key) => setQuery({ rows: key })}
          />
          <details
            class="menu"
            onKeyDown={({ key, currentTarget }) => (currentTarget.open &&= key !== 'Escape')}
          >
            <summary class="button">Columns</summary>
            <div>
              {fields.map(({ key, title }) => (
                <Check
                  key={key}
                  checked={shown.includes(key)}
                  onChange={() => setQuery({ columns: toggled(shown, key) })}
                >
                  {title}
                </Check>
              ))}
            </div>
          </details>
        </>
      }
    >
      {rows.length === 0 ? (
        <Empty title="No such points" />
      ) : (
        <Grid
          label="Points. Arrow keys move, Enter opens a point, and Space picks it to compare."
          items={rows}
          columns={columns}
          order={order}
          onSort={(key) => setQuery({ sort: key === sort ? `-${key}` : key })}
          isSelected={({ point }) => picks.includes(point.id)}
          onOpen={({ point }) => go(['points', point.id])}
          onToggle={({ point }) => togglePick(point.id)}
        />
      )}
    </Card>
  );
}
