import { z } from 'zod';
import { families } from '../../designs/registry.ts';
import type { FamilySchema } from '../../explore/family.ts';
import { flowSchema } from '../../explore/flow.ts';
import { isMetricOf } from '../../explore/goals.ts';
import { quote } from '../../explore/input-error.ts';
import { metricCatalogue, metricNames } from '../../explore/metrics.ts';
import { found } from '../problem.ts';
import { defineRoute } from '../route.ts';
import { type Design, designSchema, pageOf } from '../schemas.ts';

function designResource(family: FamilySchema): Design {
  const jsonSchema = (schema: z.ZodType) => z.toJSONSchema(schema, { io: 'input' });
  return {
    name: family.name,
    summary: family.summary,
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
  handle: () => ({ items: families.map(designResource), next: null }),
});

const show = defineRoute({
  method: 'get',
  path: '/v1/designs/{name}',
  summary: 'One design family',
  params: { name: z.string() },
  reply: designSchema,
  handle({ params: { name } }) {
    const family = families.find((candidate) => candidate.name === name);
    return designResource(found(family, `design ${quote(name)}`));
  },
});

export const designRoutes = [list, show];
