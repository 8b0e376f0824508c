// The names of these exports are the workflow types in Temporal's histories: never rename one.
export { batch } from './batch.ts';
export { preview } from './preview.ts';
export { regression } from './regression.ts';
export { sweep } from './sweep.ts';
