// What `import … from 'ridgeline'` gives. Users' design files depend on every name here.
export { z } from 'zod';
export { type Chip, defineDesign, type Design } from './own/define.ts';
