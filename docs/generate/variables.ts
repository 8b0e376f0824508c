import { variables } from '../../common/variables.ts';
import { code, plain, table } from './markdown.ts';

export const variablesPage = () => [
  '# Environment variables',
  ...Object.entries(variables).flatMap(([subject, group]) => [
    `## ${subject}`,
    table(
      ['Variable', 'Default', 'Meaning'],
      Object.entries(group).map(([name, variable]) => [
        code(name),
        plain(variable.default ?? ''),
        plain(variable.description),
      ]),
    ),
  ]),
];
