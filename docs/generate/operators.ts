import { operatorGroups } from '../../designs/network/onnx/compile.ts';
import { code, table } from './markdown.ts';

export const operatorsPage = () => [
  '# ONNX operators',
  'What a model may hold up to its logits. [Model and dataset files](../network-files.md#onnx) ' +
    'says which run on the chip, and what may follow the logits.',
  table(
    ['Kind', 'Operators'],
    Object.entries(operatorGroups).map(([kind, operators]) => [
      kind,
      Object.keys(operators).sort().map(code).join(', '),
    ]),
  ),
];
