import { type Axis, axesOf } from './axes.ts';
import { parseExclusions } from './exclusions.ts';
import type { Configuration, FamilySchema } from './family.ts';
import { flowSchema } from './flow.ts';
import { InputError, parseInput, quote } from '../../common/input-error.ts';
import { canonicalJson } from '../../common/json.ts';
import type { Genome } from '../search/problem.ts';
import type { Section } from './settings.ts';
import type { SweepFile } from './sweep.ts';

type Choice = Record<Section, Record<string, unknown>>;

/** The combinations of a sweep's values, which may be far too many to list. */
export class Combinations {
  /** The settings that take several values. A genome holds an index into each. */
  readonly swept: Axis[];
  /** Before exclusions. */
  readonly size: number;
  /** `flow.promote` concerns the whole sweep, and is no setting of its points. */
  readonly promote: Axis | undefined;
  readonly #fixed: Choice = { parameters: {}, workload: {}, flow: {} };
  readonly #isExcluded: (settings: Choice) => boolean;
  #indices?: Map<string, number>[];

  /** Throws `InputError`. */
  constructor(
    sweep: SweepFile,
    private readonly family: FamilySchema,
  ) {
    const given = axesOf(sweep, family);
    this.promote = given.find(({ section, key }) => section === 'flow' && key === 'promote');
    const axes = given.filter((axis) => axis !== this.promote);
    for (const { section, key, values } of axes) this.#fixed[section][key] = values[0];
    this.swept = axes.filter((axis) => axis.values.length > 1);
    this.size = this.swept.reduce((product, axis) => product * axis.values.length, 1);
    this.#isExcluded = parseExclusions(sweep.exclude ?? [], family);
  }

  /** All genomes, with the last axis changing fastest. */
  *genomes(axes = this.swept): Generator<Genome> {
    const last = axes.at(-1);
    if (!last) {
      yield [];
      return;
    }
    for (const genome of this.genomes(axes.slice(0, -1))) {
      for (const index of last.values.keys()) yield [...genome, index];
    }
  }

  /** Undefined if it is excluded. Throws `InputError` if the family refuses it. */
  at(genome: Genome): Configuration | undefined {
    const { parameters, workload, flow } = this.#fixed;
    const choice = { parameters: { ...parameters }, workload: { ...workload }, flow: { ...flow } };
    this.swept.forEach(({ section, key, values }, axis) => {
      choice[section][key] = values[genome[axis]!];
    });
    // Asked before resolving too, so that `exclude` can remove combinations the family refuses.
    if (this.#isExcluded(choice)) return undefined;
    const configuration = this.#resolve(choice);
    return this.#isExcluded(configuration) ? undefined : configuration;
  }

  /**
   * The genome that gives a point, if any does, which the caller must check. Where an axis lacks the
   * point's value any will do: the family has overridden it, as `int8` does the formats.
   */
  genomeLike(point: Choice): Genome {
    this.#indices ??= this.swept.map(
      ({ values }) => new Map(values.map((value, index) => [canonicalJson(value), index])),
    );
    return this.swept.map(
      ({ section, key }, axis) =>
        this.#indices![axis]!.get(canonicalJson(point[section][key] ?? null)) ?? 0,
    );
  }

  #resolve(choice: Choice): Configuration {
    const { family, swept } = this;
    try {
      const parameters = parseInput(family.parameters, choice.parameters, 'parameters');
      return {
        design: family.name,
        parameters: family.resolve?.(parameters) ?? parameters,
        workload: parseInput(family.workload, choice.workload, 'workload'),
        flow: parseInput(flowSchema, choice.flow, 'flow'),
      };
    } catch (error) {
      if (!(error instanceof InputError) || swept.length === 0) throw error;
      const point = swept.map(({ section, key }) => `${key}: ${quote(choice[section][key])}`);
      throw new InputError(
        error.problems.map(({ field, message }) => ({
          field,
          message: `${message}, at {${point.join(', ')}}; \`exclude\` can leave such points out`,
        })),
      );
    }
  }
}
