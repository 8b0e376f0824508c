import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import type { z } from 'zod';
import { sha256 } from '../common/digest.ts';
import type { Configuration } from '../explore/sweep/family.ts';
import { flowSchema, type StepName } from '../explore/sweep/flow.ts';
import { canonicalJson, type JsonObject } from '../common/json.ts';
import { type StepOutput, stepTraits } from '../explore/point/step.ts';
import type { Step, StepContext, Upstream } from '../workers/steps/step.ts';
import type { Artifacts, Memo } from '../flow/context.ts';

export type FlowSettings = z.input<typeof flowSchema>;

/** Runs steps with the real tools, keeping their artifacts and memos in memory. */
export class Workbench {
  log = '';
  private readonly files = new Map<string, Buffer>();
  private readonly results = new Map<string, Promise<StepOutput>>();

  constructor(private readonly folder: string) {}

  readonly artifacts: Artifacts = {
    put: (content) => {
      const digest = sha256(content);
      this.files.set(digest, Buffer.from(content));
      return Promise.resolve(digest);
    },
    get: (digest) => Promise.resolve(this.files.get(digest)!),
  };

  private readonly memo: Memo = {
    once: (inputs, compute) => {
      const key = canonicalJson(inputs);
      if (!this.results.has(key)) this.results.set(key, compute());
      return this.results.get(key)!;
    },
  };

  /** What `elaborate` would give for this Verilog. */
  async elaborated(verilog: string, top: string): Promise<StepOutput> {
    const artifacts = { 'design.v': await this.artifacts.put(verilog) };
    return { metrics: {}, methods: {}, artifacts, data: { top } };
  }

  async run<Inputs extends JsonObject>(
    step: Step<Inputs>,
    upstream: Upstream,
    flow: FlowSettings = {},
    design: Omit<Configuration, 'flow'> = { design: 'verilog', parameters: {}, workload: {} },
  ): Promise<StepOutput> {
    const point = { ...design, flow: flowSchema.parse(flow) };
    return step.run(await step.inputs(point, upstream), await this.context(step.name));
  }

  async context(step: StepName): Promise<StepContext> {
    return {
      folder: await mkdtemp(join(this.folder, `${step}-`)),
      artifacts: this.artifacts,
      memo: this.memo,
      limits: stepTraits[step].limits,
      signal: new AbortController().signal,
      log: (text) => (this.log += text),
    };
  }

  text(output: StepOutput, artifact: string): string {
    return String(this.files.get(output.artifacts[artifact]!));
  }
}
