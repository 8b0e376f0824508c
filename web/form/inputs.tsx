import { type ComponentChildren, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Page, Upload } from '../../api/schemas/resources.ts';
import { v1 } from '../lib/api.ts';
import { formatSetting } from '../../common/format.ts';
import { rangeOf } from '../lib/json-schema.ts';
import { setQuery, useQuery } from '../lib/place.ts';
import { useResource } from '../lib/resource.ts';
import { toggled } from '../parts/controls.tsx';
import type { Draft, Setting } from './draft.ts';

export const Errors = createContext<Draft['errors']>([]);

interface InputProps {
  /** Its key in the address. */
  name: string;
  /** How errors name it, if otherwise. */
  field?: string;
  label: string;
  hint?: ComponentChildren;
}

function useErrors({ name, field = name }: InputProps): string[] {
  return useContext(Errors)
    .filter((error) =>
      [field, `${field}[`, `${field}.`].includes(error.field.slice(0, field.length + 1)),
    )
    .map(({ message }) => message);
}

function Row(props: InputProps & { children: ComponentChildren }) {
  const { name, label, hint, children } = props;
  return (
    <div class="field">
      <label id={`${name}-label`} for={name}>
        {label}
      </label>
      <div>
        {children}
        <div id={`${name}-hint`}>
          {hint && <p class="note">{hint}</p>}
          {useErrors(props).map((message) => (
            <p class="error">{message}</p>
          ))}
        </div>
      </div>
    </div>
  );
}

export function TextInput(props: InputProps & { placeholder?: string; isLong?: boolean }) {
  const { name, placeholder, isLong } = props;
  const shared = {
    id: name,
    value: useQuery().get(name) ?? '',
    placeholder,
    spellcheck: false,
    autocomplete: 'off',
    'aria-describedby': `${name}-hint`,
    'aria-invalid': useErrors(props).length > 0,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      setQuery({ [name]: currentTarget.value || undefined }),
  };
  return <Row {...props}>{isLong ? <textarea rows={2} {...shared} /> : <input {...shared} />}</Row>;
}

interface ChoicesProps extends InputProps {
  choices: string[];
  /** What applies while nothing is chosen. */
  defaults: string[];
  /** Only one can be chosen. */
  isSingle?: boolean;
}

export function Choices(props: ChoicesProps) {
  const { name, choices, defaults, isSingle } = props;
  const given = useQuery().getAll(name);
  const chosen = given.length > 0 ? given : defaults;
  function choose(choice: string) {
    const next = isSingle ? [choice] : toggled(chosen, choice);
    setQuery({ [name]: next.join() === defaults.join() ? [] : next });
  }
  return (
    <Row {...props}>
      <div
        class="choices"
        role="group"
        aria-labelledby={`${name}-label`}
        aria-describedby={`${name}-hint`}
      >
        {choices.map((choice) => (
          <label key={choice} class="choice">
            <input
              {...(isSingle ? { type: 'radio', name } : { type: 'checkbox' })}
              checked={chosen.includes(choice)}
              onChange={() => choose(choice)}
            />
            {choice}
          </label>
        ))}
      </div>
    </Row>
  );
}

/** The settings that name an upload, and the lists that they are in. */
const UPLOADS: Partial<Record<string, string>> = {
  'workload.model': 'models',
  'workload.dataset': 'datasets',
  'workload.program': 'programs',
  'workload.sources': 'sources',
  'workload.vectors': 'vectors',
};

function Stored({ list }: { list: string }) {
  const items = useResource<Page<Upload>>(v1([list])).value?.items;
  return items && <Names names={items.map(({ name }) => name)} />;
}

function Names({ names }: { names: unknown[] }) {
  return <span class="names">Available: {names.map(formatSetting).join(', ') || 'none'}</span>;
}

export function SettingInput({ setting, field }: { setting: Setting; field: string }) {
  const { key, name, schema, choices } = setting;
  const [range, list] = [rangeOf(schema), UPLOADS[key]];
  const about = [schema.description, range].filter(Boolean).join('; ');
  const names = list ? (
    <Stored list={list} />
  ) : (
    schema.examples && <Names names={schema.examples} />
  );
  const shared = {
    name: key,
    field,
    label: name,
    hint: (
      <>
        {about}
        {names}
      </>
    ),
  };
  const usual = schema.default === undefined ? [] : [formatSetting(schema.default)];
  const texts = choices?.map(String);
  // A sweep has one front to promote, or none.
  if (texts && key === 'flow.promote') {
    return <Choices {...shared} choices={['no', ...texts]} defaults={['no']} isSingle />;
  }
  if (texts) return <Choices {...shared} choices={texts} defaults={usual} />;
  const shape =
    schema.properties &&
    `{${Object.keys(schema.properties)
      .map((part) => `${part}: …`)
      .join(', ')}}`;
  return <TextInput {...shared} placeholder={usual[0] ?? shape} />;
}
