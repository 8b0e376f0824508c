import type { FrontResource } from '../../api/schemas/fronts.ts';
import { ApiError, get, v1 } from '../lib/api.ts';
import type { Query } from '../lib/place.ts';
import { type Resource, useLoaded } from '../lib/resource.ts';

/** What a front is asked of, with the goals that apply until the reader changes them. */
export interface Subject {
  name: string;
  scope: { sweep: string } | { design: string };
  objectives: string[];
  constraints: string[];
  /** The settings that tell its points apart, if they are known beforehand. */
  swept?: string[];
  warnings: string[];
}

export interface Goals {
  objectives: string[];
  where: string[];
  tolerance: string[];
}

export function goalsOf(subject: Subject, query: URLSearchParams): Goals {
  // `where=` alone stands for no constraints, not even the sweep's.
  const given = (name: string) =>
    query.has(name) ? query.getAll(name).filter(Boolean) : undefined;
  return {
    objectives: given('objectives') ?? subject.objectives,
    where: given('where') ?? subject.constraints,
    tolerance: given('tolerance') ?? [],
  };
}

/** Points that compare with each other. */
interface Group {
  where: string[];
  points: number;
}

export interface Answer {
  front: FrontResource;
  goals: Goals;
  /** Empty if all points compare. */
  groups: Group[];
  /** The conditions of the group that the front is of. */
  group: string[];
  isMixed: boolean;
  csvUrl: string;
}

/** Ranks and fronts are the API's word: the page never judges a point itself. */
export function useFront(
  subject: Subject,
  query: URLSearchParams,
  version?: unknown,
): Resource<Answer> {
  const goals = goalsOf(subject, query);
  const [chosen, isMixed] = [query.getAll('group'), query.has('mix')];
  // A sweep's points are loaded once, so each query needs only their standings.
  const detail = 'sweep' in subject.scope ? { standings: 'true' } : { ranks: 'all' };
  const urlOf = (group: string[], rest: Query) =>
    v1(['pareto'], {
      ...subject.scope,
      ...goals,
      where: [...goals.where, ...group],
      constraints: 'false',
      ...rest,
    });

  async function load(signal: AbortSignal): Promise<Answer> {
    let groups: Group[] = [];
    const whole = await get<FrontResource>(urlOf([], detail), signal).catch((error: unknown) => {
      if (!(error instanceof ApiError && error.problem.groups)) throw error;
      groups = error.problem.groups as Group[];
    });
    const group = isMixed ? [] : chosen.length > 0 ? chosen : (groups[0]?.where ?? []);
    const mix = isMixed ? 'true' : undefined;
    const front =
      whole && group.length === 0
        ? whole
        : await get<FrontResource>(urlOf(group, { ...detail, mix }), signal);
    return {
      front,
      goals,
      groups,
      group,
      isMixed: isMixed && !whole,
      csvUrl: urlOf(group, { mix, format: 'csv' }),
    };
  }
  return useLoaded(urlOf(chosen, { mix: String(isMixed) }), load, { version });
}
