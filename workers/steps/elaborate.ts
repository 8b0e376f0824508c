import type { JsonObject } from '../../explore/json.ts';
import { generatorParameters, jobBundle, runJob } from '../jobs/run.ts';
import type { Step } from '../step.ts';

export const elaborate: Step<{ code: string; design: string; parameters: JsonObject }> = {
  name: 'elaborate',
  source: null,
  async inputs(point) {
    const { design } = point;
    const parameters = generatorParameters(point);
    return { code: (await jobBundle('elaborate', design)).digest, design, parameters };
  },
  run: ({ design, parameters }, context) =>
    runJob('elaborate', design, { parameters, input: {}, files: {} }, context),
};
