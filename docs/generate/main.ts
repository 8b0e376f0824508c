/** `npm run docs`: writes the reference pages that are made from the sources. */
import { writeFile } from 'node:fs/promises';
import { generatedPages } from './pages.ts';

for (const { file, generate } of generatedPages) await writeFile(file, await generate());
