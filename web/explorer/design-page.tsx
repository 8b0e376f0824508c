import type { Design } from '../../api/schemas/resources.ts';
import { useCatalogue, useDesigns } from '../lib/fields.ts';
import { href } from '../lib/place.ts';
import { Heading, Table } from '../parts/layout.tsx';
import { Loaded } from '../parts/states.tsx';
import { Explorer } from './explorer.tsx';

export function DesignPage({ name }: { name: string | undefined }) {
  return name === undefined ? <Designs /> : <Results name={name} />;
}

function Designs() {
  return (
    <>
      <Heading title="Designs" detail="Each has one front over all its sweeps." />
      <Loaded resource={useDesigns()} what="designs">
        {({ items }) => (
          <div class="card">
            <Table head={['Design', 'What it is', 'Objectives', '']}>
              {items.map((design) => (
                <DesignRow key={design.name} design={design} />
              ))}
            </Table>
          </div>
        )}
      </Loaded>
    </>
  );
}

function DesignRow({ design: { name, summary, objectives } }: { design: Design }) {
  return (
    <tr>
      <td>
        <a href={href(['designs', name])}>
          <strong>{name}</strong>
        </a>
      </td>
      <td class="wraps">{summary}</td>
      <td>{objectives.join(', ')}</td>
      <td>
        <a href={href(['new'], { design: name })}>Sweep it</a>
      </td>
    </tr>
  );
}

function Results({ name }: { name: string }) {
  const catalogue = useCatalogue();
  const design = useDesigns().value?.items.find((one) => one.name === name);
  const subject = {
    name,
    scope: { design: name },
    objectives: design?.objectives ?? [],
    constraints: [],
    warnings: [],
  };
  return (
    <>
      <Heading
        title={name}
        parent={{ title: 'Designs', href: href(['designs']) }}
        detail="The newest result of each configuration, across all sweeps. Excluded points are counted, and not listed."
      />
      <Loaded resource={catalogue} what="the design">
        {(metrics) => <Explorer subject={subject} catalogue={metrics} />}
      </Loaded>
    </>
  );
}
