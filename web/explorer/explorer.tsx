import { useMemo } from 'preact/hooks';
import { palettes } from '../charts/palette.ts';
import { type Catalogue, labelOf, type Point } from '../lib/fields.ts';
import { formatSetting, shortId, words } from '../../common/format.ts';
import { href, setQuery, useQuery } from '../lib/place.ts';
import { useStore } from '../lib/store.ts';
import { theme } from '../lib/theme.ts';
import { Card, Table } from '../parts/layout.tsx';
import { Empty, Loaded, Warnings } from '../parts/states.tsx';
import { bandsOf, colourFieldOf } from './colouring.ts';
import { FrontCard } from './front-card.tsx';
import { type Subject, useFront } from './front-query.ts';
import { GoalsBar } from './goals-bar.tsx';
import { ParallelCard } from './parallel-card.tsx';
import { letterOf } from './picks.ts';
import { groundsOf, type Scene, sceneOf, warningsOf } from './scene.ts';
import { Summary } from './summary.tsx';
import { TableCard } from './table-card.tsx';

interface ExplorerProps {
  subject: Subject;
  catalogue: Catalogue;
  /** A sweep's points. Those of a design come with its front. */
  points?: Point[];
}

export function Explorer({ subject, catalogue, points }: ExplorerProps) {
  const answer = useFront(subject, useQuery(), points);
  // Points that are newer than the answer wait for the next one, so that the two agree.
  const scene = useMemo(
    () => answer.value && sceneOf(subject, answer.value, points, catalogue),
    [answer.value, catalogue],
  );
  const measured = scene?.metrics.map(({ key }) => key) ?? [];
  return (
    <div class="stack">
      <GoalsBar
        subject={subject}
        catalogue={catalogue}
        metrics={measured.length > 0 ? measured : catalogue.map(({ name }) => name)}
        answer={answer.value}
      />
      <Loaded resource={{ ...answer, value: scene }} what="the front">
        {(loaded) => (
          <div class="stack" aria-busy={answer.isStale}>
            <Warnings warnings={warningsOf({ ...loaded, subject })} />
            {loaded.ranked.length > 0 ? <Charts scene={loaded} /> : <NoFront scene={loaded} />}
            {loaded.rows.length > 0 && <TableCard scene={loaded} />}
          </div>
        )}
      </Loaded>
      <Tray />
    </div>
  );
}

function Charts({ scene }: { scene: Scene }) {
  const key = useQuery().get('colour');
  const palette = palettes[useStore(theme)];
  const props = useMemo(() => {
    const colour = colourFieldOf(scene, key);
    return { scene, colour, bands: bandsOf(scene.rows, colour, palette) };
  }, [scene, key, palette]);
  const grounds = useMemo(() => groundsOf(scene), [scene]);
  return (
    <>
      <FrontCard {...props} />
      <p class="facts" aria-label="What the figures rest on">
        {grounds.map((ground) => (
          <span>{ground}</span>
        ))}
      </p>
      <ParallelCard {...props} />
    </>
  );
}

function NoFront({ scene }: { scene: Scene }) {
  const { nearest_misses: misses, excluded } = scene.front;
  const isAwaited =
    excluded.incomplete > 0 || Object.values(excluded).every((count) => count === 0);
  const title = isAwaited ? 'No point is on the front yet' : 'No point qualifies';
  return (
    <Card title="Pareto front" note={<Summary scene={scene} />}>
      <Empty title={title}>{misses.length > 0 && <p>These came nearest.</p>}</Empty>
      {misses.length > 0 && (
        <Table head={['Point', 'Settings', 'What it misses']}>
          {misses.map((miss) => (
            <tr key={miss.id}>
              <td>
                <a href={href(['points', miss.id])}>
                  <code>{shortId(miss.id)}</code>
                </a>
              </td>
              <td class="wraps">{labelOf(miss, scene.varied)}</td>
              <td class="wraps">
                {miss.missed
                  .map(({ condition, actual }) => `${condition} (it has ${formatSetting(actual)})`)
                  .join('; ') || words(miss.reason)}
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}

function Tray() {
  const picks = useQuery().getAll('compare').slice(0, 2);
  if (picks.length === 0) return null;
  return (
    <div class="tray" role="region" aria-label="Points to compare">
      {picks.map((id, at) => (
        <span>
          <strong>{letterOf(at)}</strong> <code>{shortId(id)}</code>
        </span>
      ))}
      {picks.length < 2 ? (
        <span class="note">Pick one more</span>
      ) : (
        <a class="button primary" href={href(['compare', ...picks])}>
          Compare A and B
        </a>
      )}
      <button class="quiet" onClick={() => setQuery({ compare: [] })}>
        Clear
      </button>
    </div>
  );
}
