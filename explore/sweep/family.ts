import type { z } from 'zod';
import type { Flow } from './flow.ts';
import type { JsonObject } from '../../common/json.ts';
import { matchKeyword } from '../../common/keywords.ts';
import type { MetricName } from '../point/metrics.ts';

/** What a sweep may say about a design family. It holds no hardware, so the API can load it. */
export interface FamilySchema<
  Parameters extends JsonObject = JsonObject,
  Workload extends JsonObject = JsonObject,
> {
  name: string;
  summary: string;
  /**
   * One configuration: a strict object whose fields have a default and a description. Rules across
   * fields are refinements whose issue path names the field at fault.
   */
  parameters: z.ZodObject & z.ZodType<Parameters>;
  /** The parameters are named by a user's sources, so they are read letter for letter. */
  hasOwnParameters?: boolean;
  /** Fills in defaults that depend on other parameters. Points store the result. */
  resolve?(parameters: Parameters): Parameters;
  workload: z.ZodObject & z.ZodType<Workload>;
  /** What the `simulate` step can report. */
  metrics: readonly MetricName[];
  /** The default objectives. Those that a sweep's depth cannot measure are left out. */
  objectives: readonly MetricName[];
}

/** One point of a design space, with every default resolved. */
export interface Configuration {
  design: string;
  parameters: JsonObject;
  workload: JsonObject;
  flow: Flow;
}

/** The family of a name in any letter case. */
export function findFamily<Family extends { name: string }>(
  written: string,
  families: readonly Family[],
): Family | undefined {
  const names = families.map(({ name }) => name);
  return families.find(({ name }) => name === matchKeyword(written, names));
}
