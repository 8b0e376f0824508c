import { z } from 'zod';
import { rangeSchema } from './axes.ts';
import type { FamilySchema } from './family.ts';
import { flowSchema } from './flow.ts';
import { isMetricOf } from './goals.ts';
import { metricCatalogue, type MetricName, metricNames } from '../point/metrics.ts';
import { allSettings, type Section, sections, settingsOf } from './settings.ts';
import { sweepFileSchema } from './sweep.ts';

/** The part of JSON Schema that is looked into here. */
interface Schema {
  [keyword: string]: unknown;
  type?: string | string[];
  description?: string;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  anyOf?: Schema[];
}

/** `uploads.settings` are those for which the command line also takes a path. */
type Family = FamilySchema & { uploads?: { settings: object } };

/** The draft that editors know best. */
const DRAFT = 'http://json-schema.org/draft-07/schema#';

/** A JSON Schema of the sweep files of `families`, with keywords in their own spelling. */
export function editorSchema(families: readonly Family[]): Record<string, unknown> {
  const outline = convert(sweepFileSchema);
  const { name, design, flow } = outline.properties!;
  const flowValues = convert(flowSchema, 'flow');
  const definitions: Record<string, Schema> = { range: convert(rangeSchema), flow: flowValues };
  const cases = families.map((family) => ({
    if: { properties: { design: { const: family.name } }, required: ['design'] },
    then: { properties: propertiesOf(family, definitions) },
  }));
  const designs = families.map(({ name, summary }) => ({ const: name, description: summary }));
  return {
    $schema: DRAFT,
    title: 'Ridgeline sweep',
    ...outline,
    properties: {
      ...outline.properties,
      // Not every validator can read the pattern of a name.
      name: { description: name!.description, type: ['string', 'number', 'null'] },
      design: { ...design, anyOf: designs },
      flow: { description: flow!.description, ...sectionOf('flow', 'flow', flowValues) },
    },
    allOf: cases,
    definitions,
  };
}

const definitionOf = (family: Family, section: Section) =>
  section === 'flow' ? section : `${family.name}.${section}`;

/** What a family allows. The parts that it refers to are added to `definitions`. */
function propertiesOf(family: Family, definitions: Record<string, Schema>): Record<string, Schema> {
  const properties: Record<string, Schema> = {};
  for (const section of ['parameters', 'workload'] as const) {
    const values = convert(family[section], definitionOf(family, section));
    if (section === 'workload') {
      for (const key of Object.keys(family.uploads?.settings ?? {})) {
        delete values.properties![key]!.pattern;
      }
      values.required = values.required?.filter((key) => !(key in sweepFileSchema.shape));
    }
    if (section === 'workload' || !family.hasOwnParameters) values.additionalProperties = false;
    definitions[definitionOf(family, section)] = values;
    properties[section] = sectionOf(section, definitionOf(family, section), values);
  }

  const metrics = metricNames.filter((metric) => isMetricOf(family, metric));
  for (const metric of metrics) definitions[metric] = objectiveOf(metric);
  return {
    ...properties,
    exclude: listOf(ruleOf(family, definitions)),
    objectives: listOf({ anyOf: metrics.map((metric) => reference(metric)) }),
    constraints: listOf(conditionOf(family, metrics)),
  };
}

/** `schema`, as it reads where it stands under `name` among the definitions. */
function convert(schema: z.ZodType, name = ''): Schema {
  const converted = z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  delete converted.$schema;
  const text = JSON.stringify(converted).replaceAll('"$ref":"#', `"$ref":"#/definitions/${name}`);
  return JSON.parse(text) as Schema;
}

function reference(...path: string[]): Schema {
  const parts = path.map((part) => encodeURI(part.replaceAll('~', '~0').replaceAll('/', '~1')));
  return { $ref: `#/definitions/${parts.join('/')}` };
}

/** A key with nothing after it is null. */
const listOf = (items: Schema): Schema => ({ type: ['array', 'null'], items });

const mappingOf = (properties: Record<string, Schema>, additionalProperties = false): Schema => ({
  type: 'object',
  properties,
  additionalProperties,
});

function sectionOf(section: Section, name: string, values: Schema): Schema {
  const { properties = {}, additionalProperties: others, required } = values;
  const settings = Object.entries(properties).map(([key, value]) => [
    key,
    formsOf(section, value, reference(name, 'properties', key)),
  ]);
  return {
    type: ['object', 'null'],
    properties: Object.fromEntries(settings) as Record<string, Schema>,
    additionalProperties:
      typeof others === 'object' &&
      formsOf(section, others, reference(name, 'additionalProperties')),
    ...(required?.length && { required }),
  };
}

/** The ways to write a setting, as `axesOf` reads them. `one` refers to `value`. */
function formsOf(section: Section, value: Schema, one: Schema): Schema {
  const wrapped = { ...mappingOf({ value: one }), required: ['value'] };
  const types = [value, ...(value.anyOf ?? [])].flatMap(({ type, enum: choices = [] }) => [
    ...[type].flat(),
    ...(choices as unknown[]).map((choice) => typeof choice),
  ]);
  const isNumeric = types.includes('number') || types.includes('integer');
  const isTakenForSweep = value.type === 'array' && section !== 'workload';
  return {
    description: value.description,
    anyOf: [
      ...(isTakenForSweep ? [] : [one]),
      { type: 'array', minItems: 1, items: { anyOf: [one, wrapped] } },
      ...(isNumeric ? [reference('range')] : []),
      wrapped,
    ],
  };
}

/** A rule under `exclude`, whose keys may be `size`, `parameters.size` or `parameters: {size}`. */
function ruleOf(family: Family, definitions: Record<string, Schema>): Schema {
  const isOpen = family.hasOwnParameters === true;
  const properties: Record<string, Schema> = {};
  for (const section of sections) {
    const name = definitionOf(family, section);
    const terms: Record<string, Schema> = {};
    for (const key of Object.keys(settingsOf(family, section))) {
      const one = reference(name, 'properties', key);
      terms[key] = { anyOf: [one, { type: 'array', items: one }] };
      const term = reference(`${name}.rule`, 'properties', key);
      if (!Object.hasOwn(properties, key)) properties[key] = term;
      properties[`${section}.${key}`] = term;
    }
    definitions[`${name}.rule`] = mappingOf(terms, isOpen && section === 'parameters');
    properties[section] = reference(`${name}.rule`);
  }
  return { ...mappingOf(properties, isOpen), minProperties: 1 };
}

function objectiveOf(metric: MetricName): Schema {
  const { description, direction, unit } = metricCatalogue[metric];
  const sense = direction === 'min' ? 'minimised' : 'maximised';
  return {
    description: `${description} (${[unit, sense].filter(Boolean).join(', ')})`,
    enum: [metric, `${metric}:min`, `${metric}:max`],
  };
}

function conditionOf(family: Family, metrics: MetricName[]): Schema {
  const keys = allSettings(family).flatMap(({ key }) => (/^\w+$/.test(key) ? key : []));
  const settings = `((${sections.join('|')})\\.)?(${family.hasOwnParameters ? '\\w+' : keys.join('|')})`;
  return {
    type: 'string',
    pattern: `^\\s*(${metrics.join('|')}|methods\\.\\w+|${settings})\\s*([<>=≤≥]|!=)`,
    // Shown by the YAML and JSON language servers in place of the pattern.
    patternErrorMessage: `Must compare a metric or setting of ${family.name}, as in "cells < 5000"`,
  };
}
