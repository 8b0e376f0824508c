import type { Design, DryRun } from '../../api/schemas/resources.ts';
import { ApiError, post, v1 } from '../lib/api.ts';
import { type Section, useDesigns } from '../lib/fields.ts';
import type { JsonSchema } from '../lib/json-schema.ts';
import { go, useQuery } from '../lib/place.ts';
import { useLoaded } from '../lib/resource.ts';
import { Select } from '../parts/controls.tsx';
import { Card, Heading } from '../parts/layout.tsx';
import { Loaded } from '../parts/states.tsx';
import { draftOf, fieldOf, settingsIn } from './draft.ts';
import { Choices, Errors, SettingInput, TextInput } from './inputs.tsx';
import { Preview } from './preview.tsx';

const strategies: Record<string, string> = {
  grid: 'Every combination.',
  random: 'A random sample of the combinations.',
  nsga2: 'Breeds new points from the best so far. For large budgets.',
  surrogate: 'Models the results so far, and picks the most promising point. For small budgets.',
};

const TYPING_PAUSE_MS = 400;

export function NewSweepPage() {
  const query = useQuery();
  return (
    <>
      <Heading
        title="New sweep"
        detail={
          <span>
            A setting with several values is swept. Tick them, list them as <code>4, 8, 16</code>,
            or give a range as <code>4..32 step 4</code>.
          </span>
        }
      />
      <Loaded resource={useDesigns()} what="designs">
        {({ items }) => {
          const named = (wanted: string | null) => items.find(({ name }) => name === wanted);
          const design = named(query.get('design')) ?? named('systolic') ?? items[0]!;
          return <Form design={design} designs={items} />;
        }}
      </Loaded>
    </>
  );
}

function Form({ design, designs }: { design: Design; designs: Design[] }) {
  const query = useQuery();
  const { text, errors } = draftOf(design, query);
  const count = useLoaded(
    JSON.stringify([text, errors]),
    (signal) => {
      if (errors.length === 0)
        return post<DryRun>(v1(['sweeps'], { dry_run: 'true' }), text, signal);
      const detail = errors.map(({ field, message }) => `${field}: ${message}`).join('\n');
      throw new ApiError({ type: 'about:blank', title: 'Unreadable', status: 422, detail, errors });
    },
    { delayMs: TYPING_PAUSE_MS },
  );
  const inputsOf = (section: Section) =>
    settingsIn(design, section).map((setting) => (
      <SettingInput key={setting.key} setting={setting} field={fieldOf(design, setting)} />
    ));
  const strategy = query.get('search.strategy') ?? 'grid';

  return (
    <Errors.Provider value={(count.error instanceof ApiError && count.error.problem.errors) || []}>
      <div class="columns">
        <div class="stack form">
          <Card
            title="Parameters"
            note={design.summary}
            actions={
              <Select
                label="Design"
                value={design.name}
                options={designs.map(({ name }) => ({ key: name, title: name }))}
                onChange={(name) => go(['new'], { design: name, name: query.getAll('name') })}
              />
            }
          >
            <TextInput name="name" label="name of the sweep" placeholder={design.name} />
            {(design.parameters as JsonSchema).additionalProperties && (
              <TextInput
                name="parameters"
                label="parameters"
                hint="The top module's own, one a line"
                placeholder="WIDTH: [8, 16]"
                isLong
              />
            )}
            {inputsOf('parameters')}
            <TextInput
              name="exclude"
              label="exclude"
              hint="Combinations to leave out, one a line"
              placeholder="name: value, other: value"
              isLong
            />
          </Card>
          <Card title="Workload">{inputsOf('workload')}</Card>
          <Card title="Flow">{inputsOf('flow')}</Card>
          <Card title="Search and goals">
            <Choices
              name="search.strategy"
              label="strategy"
              hint={strategies[strategy]}
              choices={Object.keys(strategies)}
              defaults={['grid']}
              isSingle
            />
            {strategy !== 'grid' && (
              <>
                <TextInput name="search.budget" label="budget" hint="How many points to evaluate" />
                <TextInput
                  name="search.seed"
                  placeholder="1"
                  label="search seed"
                  hint="Of the search's random choices"
                />
              </>
            )}
            <Choices
              name="objectives"
              label="objectives"
              hint={`With none chosen: ${design.objectives.join(', ')}, as far as the depth measures them`}
              choices={design.metrics.map(({ name }) => name)}
              defaults={[]}
            />
            <TextInput
              name="constraints"
              label="constraints"
              hint="One a line. A point that breaks one on a simulated metric stops before its expensive steps"
              placeholder="accuracy >= 0.97"
              isLong
            />
          </Card>
        </div>
        <Preview text={text} count={count} />
      </div>
    </Errors.Provider>
  );
}
