import { type Field, headingOf } from '../lib/fields.ts';
import { formatNumber, shortId } from '../../common/format.ts';
import { href, useQuery } from '../lib/place.ts';
import { Card, Facts, Status } from '../parts/layout.tsx';
import { togglePick } from './picks.ts';
import { chiefMetrics, distinct, type Row, type Scene, standingOf } from './scene.ts';

export function Standing({ row, scene }: { row: Row; scene: Scene }) {
  const text = standingOf(row, scene.front);
  const tone = row.standing === 1 ? 'front' : row.standing === 'incomplete' ? text : row.standing;
  // A flag that is not the reason for the standing must still show.
  const flags = row.point.flags.filter((flag) => flag !== row.standing);
  return (
    <>
      <span class="status" data-status={tone}>
        {text}
      </span>
      {flags.map((flag) => (
        <Status name={flag} />
      ))}
    </>
  );
}

/** The point under the pointer, or else the chosen one. */
export function Inspector({ scene, row, axes }: { scene: Scene; row: Row; axes: Field[] }) {
  const { point } = row;
  const isPicked = useQuery().getAll('compare').includes(point.id);
  const factsOf = (fields: Field[]) =>
    fields.map((field) => [headingOf(field), field.textIn(point)] as const);
  const figures = factsOf(
    distinct([...chiefMetrics(scene), ...axes.filter(({ format }) => format)]),
  );
  if (point.period_ns !== null) figures.push(['clock period (ns)', formatNumber(point.period_ns)]);
  return (
    <Card title={`Point ${shortId(point.id)}`} actions={<Standing row={row} scene={scene} />}>
      <div class="inspector" aria-live="polite">
        <Facts facts={figures} />
        {scene.varied.length > 0 && (
          <>
            <h3 class="band">settings</h3>
            <Facts facts={factsOf(scene.varied)} />
          </>
        )}
      </div>
      <div class="toolbar last">
        <a class="button" href={href(['points', point.id])}>
          Steps and logs
        </a>
        <button onClick={() => togglePick(point.id)}>
          {isPicked ? 'Do not compare' : 'Pick to compare'}
        </button>
      </div>
    </Card>
  );
}
