import { digestOf } from '../../common/digest.ts';
import { StepFailure } from '../../explore/point/failure.ts';
import type { Configuration } from '../../explore/sweep/family.ts';
import type { JsonObject } from '../../common/json.ts';
import type { StepStates } from '../../explore/point/point.ts';
import type { PlannedStep } from '../../explore/point/step.ts';
import { digestOfModule } from './bundle.ts';
import type { Step } from '../steps/step.ts';

export interface KeyedStep {
  step: Step;
  /** The digest of the step's code. */
  code: string | null;
  inputs: JsonObject;
  key: string;
}

/** Gives a ready step of a point its inputs and key. */
export type KeyMaker = (
  point: Configuration & { states: StepStates },
  planned: PlannedStep,
) => Promise<KeyedStep>;

/** Call it as the worker starts, while the files on disk are the code that was loaded. */
export async function createKeyMaker(steps: readonly Step[]): Promise<KeyMaker> {
  const known = await Promise.all(
    steps.map(async (step) => ({ step, code: step.source && (await digestOfModule(step.source)) })),
  );
  return async ({ design, parameters, workload, flow, states }, { name, needs }) => {
    const found = known.find(({ step }) => step.name === name);
    if (!found) throw new StepFailure('infrastructure', `this worker has no step ${name}`);
    const upstream = Object.fromEntries(needs.map((need) => [need, states[need]?.output]));
    const inputs = await found.step.inputs({ design, parameters, workload, flow }, upstream);
    return { ...found, inputs, key: digestOf({ step: name, code: found.code, inputs }) };
  };
}
