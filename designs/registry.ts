import type { Family } from './family.ts';
import { floatUnit } from './float-unit/family.ts';
import { systolic } from './systolic/family.ts';

export const families: readonly Family[] = [floatUnit, systolic];

export { bindUploads, builtInFiles, inspectUpload } from './uploads.ts';
