import { z } from 'zod';
import type { Family } from '../../designs/family.ts';
import { currentFamilies, families, sweepJsonSchema } from '../../designs/registry.ts';
import { findFamily } from '../../explore/sweep/family.ts';
import { flowSchema } from '../../explore/sweep/flow.ts';
import { isMetricOf } from '../../explore/sweep/goals.ts';
import { quote } from '../../common/input-error.ts';
import { metricCatalogue, metricNames } from '../../explore/point/metrics.ts';
import { found } from '../http/problem.ts';
import { defineRoute } from '../http/route.ts';
import { type Design, designSchema, pageOf } from '../schemas/resources.ts';

function designResource(family: Family): Design {
  const jsonSchema = (schema: z.ZodType) => z.toJSONSchema(schema, { io: 'input' });
  return {
    name: family.name,
    summary: family.summary,
    version: family.version,
    parameters: jsonSchema(family.parameters),
    workload: jsonSchema(family.workload),
    flow: jsonSchema(flowSchema),
    objectives: [...family.objectives],
    metrics: metricNames
      .filter((name) => isMetricOf(family, name))
      .map((name) => ({ name, ...metricCatalogue[name] })),
  };
}

const list = defineRoute({
  method: 'get',
  path: '/v1/designs',
  summary: 'The design families, with their settings and metrics',
  reply: pageOf(designSchema),
  handle: async () => ({ items: (await currentFamilies()).map(designResource), next: null }),
});

const show = defineRoute({
  method: 'get',
  path: '/v1/designs/{name}',
  summary: 'One design family',
  params: { name: z.string() },
  reply: designSchema,
  async handle({ params: { name } }) {
    const family = found(findFamily(name, families), `design ${quote(name)}`);
    return designResource((await family.current?.()) ?? family);
  },
});

const schema = defineRoute({
  method: 'get',
  path: '/v1/sweep-schema',
  summary: 'The JSON Schema of sweep files, for editors',
  query: { design: z.string().optional().describe('Only for this family') },
  reply: z.looseObject({}),
  handle: ({ query }) => sweepJsonSchema(query.design),
});

export const designRoutes = [list, show, schema];
