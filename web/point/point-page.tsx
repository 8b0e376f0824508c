import type { PointDetail, Sweep } from '../../api/schemas/resources.ts';
import { v1 } from '../lib/api.ts';
import { type Catalogue, headingOf, metricsOf, sections, useCatalogue } from '../lib/fields.ts';
import { formatNumber, formatSetting, shortId, words } from '../../common/format.ts';
import { hrefBackTo } from '../lib/place.ts';
import { pace, useResource } from '../lib/resource.ts';
import { Card, Facts, Heading, Status } from '../parts/layout.tsx';
import { Empty, Loaded, Warnings } from '../parts/states.tsx';
import { cautionsAbout } from './cautions.ts';
import { Pictures } from './pictures.tsx';
import { Rerun } from './rerun.tsx';
import { Steps } from './steps.tsx';

export function PointPage({ id }: { id: string }) {
  const catalogue = useCatalogue();
  const point = useResource<PointDetail>(v1(['points', id]), {
    refreshMs: ({ status }) => pace(status === 'pending' || status === 'running'),
  });
  return (
    <Loaded resource={point} what="the point">
      {(detail) => (
        <>
          <PointHeading point={detail} onRerun={point.reload} />
          <div class="columns">
            <div class="stack">
              <Steps point={detail} />
              <Pictures point={detail} />
            </div>
            <div class="stack">
              <Loaded resource={catalogue} what="units">
                {(metrics) => <Figures point={detail} catalogue={metrics} />}
              </Loaded>
              <Settings point={detail} />
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}

function PointHeading({ point, onRerun }: { point: PointDetail; onRerun: () => void }) {
  const sweep = useResource<Sweep>(v1(['sweeps', point.sweep])).value;
  const swept = sections.flatMap((section) =>
    Object.entries(point[section]).filter(([name]) => sweep?.swept.includes(`${section}.${name}`)),
  );
  return (
    <>
      <Heading
        title={`Point ${shortId(point.id)}`}
        parent={{ title: sweep?.name ?? 'Sweep', href: hrefBackTo(['sweeps', point.sweep]) }}
        status={point.status}
        detail={
          <>
            <span>{point.design}</span>
            {swept.map(([name, value]) => (
              <span>
                {name}={formatSetting(value)}
              </span>
            ))}
            {point.flags.map((flag) => (
              <Status name={flag} />
            ))}
          </>
        }
      >
        <Rerun point={point} onDone={onRerun} />
      </Heading>
      <Warnings warnings={[...cautionsAbout(point, 'This point'), ...(sweep?.warnings ?? [])]} />
    </>
  );
}

function Figures({ point, catalogue }: { point: PointDetail; catalogue: Catalogue }) {
  const figures = metricsOf([point], catalogue).map(
    (metric) =>
      [headingOf(metric), <span title={metric.description}>{metric.textIn(point)}</span>] as const,
  );
  const methods = Object.entries(point.methods).map(([what, how]) => [words(what), how] as const);
  return (
    <Card
      title="Figures"
      note={point.period_ns !== null && `at a clock of ${formatNumber(point.period_ns)} ns`}
    >
      {figures.length > 0 ? <Facts facts={figures} /> : <Empty title="Nothing is measured yet" />}
      {methods.length > 0 && (
        <>
          <h3 class="band">methods</h3>
          <Facts facts={methods} />
        </>
      )}
    </Card>
  );
}

function Settings({ point }: { point: PointDetail }) {
  return (
    <Card title="Settings">
      {sections.map((section) => (
        <>
          <h3 class="band">{section}</h3>
          <Facts
            facts={Object.entries(point[section]).map(([name, value]) => [
              name,
              formatSetting(value),
            ])}
          />
        </>
      ))}
    </Card>
  );
}
