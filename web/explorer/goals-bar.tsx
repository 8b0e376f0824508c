import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { type Catalogue, metricNamed } from '../lib/fields.ts';
import { counted } from '../../common/format.ts';
import { setQuery, useQuery } from '../lib/place.ts';
import { Select } from '../parts/controls.tsx';
import { type Answer, goalsOf, type Subject } from './front-query.ts';

interface GoalsBarProps {
  subject: Subject;
  catalogue: Catalogue;
  /** The metrics that can be objectives. */
  metrics: string[];
  answer: Answer | undefined;
}

const GOAL_KEYS = ['objectives', 'where', 'tolerance', 'group', 'mix'];

/** What the front is of. It stays usable when the API refuses it, so that the cause can be removed. */
export function GoalsBar({ subject, catalogue, metrics, answer }: GoalsBarProps) {
  const query = useQuery();
  const { objectives, where, tolerance } = goalsOf(subject, query);
  const nameIn = (text: string) => text.split(':')[0]!.trim();
  const without = (texts: string[], name: string) => texts.filter((text) => nameIn(text) !== name);
  const unused = metrics.filter((name) => !objectives.map(nameIn).includes(name));

  return (
    <div class="card toolbar goals">
      <div class="control" role="group" aria-label="Objectives">
        <span>Objectives</span>
        {objectives.map((text, at) => {
          const metric = metricNamed(nameIn(text), catalogue);
          const direction = text.split(':')[1]?.trim() ?? metric.direction;
          const reversed = `${metric.key}:${direction === 'max' ? 'min' : 'max'}`;
          const remove = () =>
            setQuery({
              objectives: without(objectives, metric.key),
              tolerance: without(tolerance, metric.key),
            });
          return (
            <Chip
              key={metric.key}
              name={metric.key}
              onRemove={objectives.length > 1 ? remove : undefined}
            >
              <button
                title="Reverse the direction"
                onClick={() => setQuery({ objectives: objectives.with(at, reversed) })}
              >
                <span class="note">{direction}</span> {metric.key}
              </button>
            </Chip>
          );
        })}
        <select
          aria-label="Add an objective"
          class="adder"
          value=""
          onChange={({ currentTarget }) =>
            setQuery({ objectives: [...objectives, currentTarget.value] })
          }
        >
          <option value="">add…</option>
          {unused.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </div>
      <Terms
        label="Constraints"
        example="accuracy >= 0.97"
        terms={where}
        onChange={(terms) => setQuery({ where: terms.length > 0 ? terms : '' })}
      />
      <Terms
        label="Ties within"
        example="accuracy:0.002"
        terms={tolerance}
        onChange={(terms) => setQuery({ tolerance: terms })}
      />
      {GOAL_KEYS.some((key) => query.has(key)) && (
        <button
          class="quiet"
          onClick={() => setQuery(Object.fromEntries(GOAL_KEYS.map((key) => [key, []])))}
        >
          Reset
        </button>
      )}
      {answer && <GroupChoice answer={answer} />}
    </div>
  );
}

function Chip({
  name,
  onRemove,
  children,
}: {
  name: string;
  onRemove?: () => void;
  children: ComponentChildren;
}) {
  return (
    <span class="chip">
      {children}
      {onRemove && (
        <button type="button" aria-label={`Remove ${name}`} onClick={onRemove}>
          ×
        </button>
      )}
    </span>
  );
}

interface TermsProps {
  label: string;
  example: string;
  terms: string[];
  onChange: (terms: string[]) => void;
}

function Terms({ label, example, terms, onChange }: TermsProps) {
  const id = useId();
  function add(event: SubmitEvent) {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const term = (new FormData(form).get('term') as string).trim();
    if (term && !terms.includes(term)) onChange([...terms, term]);
    form.reset();
  }
  return (
    <form class="control" onSubmit={add}>
      <label for={id}>{label}</label>
      {terms.map((term) => (
        <Chip
          key={term}
          name={term}
          onRemove={() => onChange(terms.filter((other) => other !== term))}
        >
          <span>{term}</span>
        </Chip>
      ))}
      <input
        key="input"
        id={id}
        name="term"
        placeholder={`e.g. ${example}`}
        title="Enter adds it"
        autocomplete="off"
        spellcheck={false}
      />
    </form>
  );
}

function GroupChoice({ answer: { groups, group, isMixed } }: { answer: Answer }) {
  if (groups.length === 0 && group.length === 0) return null;
  const options = groups.map(({ where, points }) => ({
    key: JSON.stringify(where),
    title: `${where.join(', ')} (${counted(points, 'point')})`,
  }));
  const value = isMixed ? 'mix' : JSON.stringify(group);
  if (!isMixed && !options.some(({ key }) => key === value))
    options.push({ key: value, title: group.join(', ') });
  return (
    <div class="control whole">
      <Select
        label="Group"
        value={value}
        options={[...options, { key: 'mix', title: 'all, mixed' }]}
        onChange={(key) =>
          setQuery(
            key === 'mix'
              ? { mix: '1', group: [] }
              : { mix: [], group: JSON.parse(key) as string[] },
          )
        }
      />
      <span class="note">
        Points compare only within one workload, PDK, depth and power method. The other groups count
        as filtered out.
      </span>
    </div>
  );
}
