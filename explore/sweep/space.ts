import { Combinations } from './combinations.ts';
import { type Condition, parseCondition } from './conditions.ts';
import { type Configuration, type FamilySchema, findFamily } from './family.ts';
import type { Flow } from './flow.ts';
import { goalsOf } from './goals.ts';
import { InputError, mapOrRefuse, quote } from '../../common/input-error.ts';
import { canonicalJson } from '../../common/json.ts';
import { didYouMean } from '../../common/keywords.ts';
import { drawPoints, requireOneGroup } from '../search/candidates.ts';
import { learns, MOST_POINTS, type Pins, type Search, searchOf } from '../search/settings.ts';
import type { SweepFile } from './sweep.ts';

/** A sweep made definite: its points, and how to judge them. */
export interface Space {
  name: string;
  design: string;
  /** For a search that learns as it goes, one point that stands for those it will choose. */
  configurations: Configuration[];
  /** How many combinations of values there are, before exclusions. */
  size: number;
  search: Search | null;
  pins?: Pins;
  promote: NonNullable<Flow['promote']> | null;
  /** The settings that take several values, as paths: `parameters.size`. */
  swept: string[];
  objectives: string[];
  constraints: string[];
  /** The constraints, parsed. */
  conditions: Condition[];
  warnings: string[];
}

/** Checks a sweep against its family and lists its points, or throws `InputError`. */
export function expandSweep(sweep: SweepFile, families: readonly FamilySchema[]): Space {
  const expansion = expandInStages(sweep, familyNamed(sweep.design, families));
  for (;;) {
    const stage = expansion.next();
    if (stage.done) return stage.value;
  }
}

/** The same, yielding every thousand points or so, for a server that must go on answering. */
export function* expandInStages(sweep: SweepFile, family: FamilySchema): Generator<void, Space> {
  const stray = (['sources', 'top', 'defines', 'clock'] as const).find((key) => sweep[key]);
  if (stray) throw InputError.at(stray, `is for the design verilog, not ${family.name}`);
  const combinations = new Combinations(sweep, family);
  const conditions = constraintsOf(sweep, family);
  const search = searchOf(sweep.search);
  if (learns(search)) requireOneGroup(combinations);

  const configurations = yield* search
    ? drawPoints(combinations, conditions, search.seed, learns(search) ? 1 : search.budget)
    : listGrid(combinations);
  const promote = promotionOf(combinations, configurations);
  const swept = combinations.swept.map(({ section, key }) => `${section}.${key}`);
  const judged = learns(search) ? withOtherClock(configurations[0]!, combinations) : configurations;
  return {
    name: sweep.name ?? family.name,
    design: family.name,
    configurations,
    size: combinations.size,
    search,
    promote,
    swept: promote ? [...swept, 'flow.depth'] : swept,
    constraints: conditions.map(({ text }) => text),
    conditions,
    ...goalsOf(sweep.objectives, conditions, family, judged),
  };
}

export function constraintsOf(sweep: SweepFile, family: FamilySchema): Condition[] {
  return mapOrRefuse(sweep.constraints ?? [], (text, index) =>
    parseCondition(text, family, `constraints[${index}]`),
  );
}

export function familyNamed<Family extends FamilySchema>(
  name: string,
  families: readonly Family[],
): Family {
  const family = findFamily(name, families);
  if (family) return family;
  const names = families.map((candidate) => candidate.name);
  const hint = didYouMean(name, names) || '; --designs loads others';
  throw InputError.at('design', `must be one of ${names.join(', ')} (got ${quote(name)})${hint}`);
}

function* listGrid(combinations: Combinations): Generator<void, Configuration[]> {
  const { size, swept } = combinations;
  if (size > MOST_POINTS) {
    const [found, most] = [size, MOST_POINTS].map((number) => number.toLocaleString('en'));
    throw InputError.at(
      swept[0]!.section,
      `the space has ${found} points, and a sweep may have ${most}; \`search\` can choose among them`,
    );
  }
  // Two genomes can resolve to one configuration, and a configuration is evaluated once.
  const distinct = new Map<string, Configuration>();
  let listed = 0;
  for (const genome of combinations.genomes()) {
    const configuration = combinations.at(genome);
    if (configuration) distinct.set(canonicalJson(configuration), configuration);
    if (++listed % 1000 === 0) yield;
  }
  if (distinct.size === 0) {
    throw InputError.at('exclude', `removes all ${size} points, so the space is empty`);
  }
  return [...distinct.values()];
}

function promotionOf({ promote }: Combinations, configurations: Configuration[]): Space['promote'] {
  if (!promote) return null;
  if (promote.values.length > 1) throw InputError.at('flow.promote', 'takes one depth, not a list');
  if (configurations.some(({ flow }) => flow.depth !== 'synth')) {
    throw InputError.at('flow.promote', 'starts from the front at flow.depth synth, and no other');
  }
  return promote.values[0] as Space['promote'];
}

/** A search's sample and a second point, so that a warning about differing clocks is given. */
function withOtherClock(sample: Configuration, { swept }: Combinations): Configuration[] {
  const clocks = swept.find(({ section, key }) => section === 'flow' && key === 'clock_ns');
  const other = clocks?.values.find((clock) => clock !== sample.flow.clock_ns);
  const clock_ns = (other as number | undefined) ?? sample.flow.clock_ns;
  return [sample, { ...sample, flow: { ...sample.flow, clock_ns } }];
}
