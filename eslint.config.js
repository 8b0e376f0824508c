import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The parts of common/ that need no Node built-in, and so run in workflows and in the browser. */
const sandboxSafe = ['format', 'input-error', 'json', 'keywords', 'random'].map(
  (name) => `common/${name}.ts`,
);

/**
 * Import directions. `uses` lists the folders (or single files) a folder may import, and `types`
 * those it may take types from. Tests may import anything.
 *
 * @type {Record<string, { uses: string[], types?: string[] }>}
 */
const layers = {
  common: { uses: [] },
  rtl: { uses: ['common'] },
  explore: { uses: sandboxSafe },
  designs: { uses: ['common', 'rtl', 'explore'] },
  flow: { uses: ['common', 'rtl', 'explore', 'designs/family.ts'] },
  db: { uses: ['common', 'explore', 'designs/registry.ts'] },
  workflows: { uses: [...sandboxSafe, 'explore'], types: ['workers'] },
  workers: { uses: ['common', 'rtl', 'explore', 'designs', 'flow', 'db', 'workflows'] },
  api: {
    uses: ['common', 'explore', 'db', 'designs/registry.ts', 'workflows/contract.ts'],
    types: ['designs', 'workflows'],
  },
  web: { uses: sandboxSafe, types: ['api'] },
};
const folders = [...Object.keys(layers), 'cli', 'bench', 'compatibility', 'testing'];

/** @type {import('eslint').Linter.Config[]} */
const layerRules = Object.entries(layers).map(([layer, { uses, types = [] }]) => {
  const allowed = uses.map((path) => `(?!${path}(/|$))`).join('');
  const patterns = folders
    .filter((folder) => folder !== layer)
    .map((folder) => ({
      regex: `^(\\.\\./)+${allowed}${folder}/`,
      allowTypeImports: types.includes(folder),
      message: `${layer}/ may import ${uses.join(', ') || 'no other folder'}.`,
    }));
  if (layer === 'workflows' || layer === 'explore') {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join('|')})$`,
      allowTypeImports: false,
      message: `${layer}/ runs inside Temporal's deterministic sandbox, which has no Node built-ins.`,
    });
  }
  return {
    files: [`${layer}/**/*.{ts,tsx}`],
    ignores: ['**/*.test.ts'],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
});

export default defineConfig(
  globalIgnores(['dist', 'coverage', 'compatibility/releases']),
  js.configs.recommended,
  typescript.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { project: '.ci/tsconfig.lint.json' } },
    rules: {
      // The type checker reports undefined names, in JavaScript too.
      'no-undef': 'off',
      eqeqeq: 'error',
      // Indexing is checked, so `!` marks an index that the surrounding loop keeps in range.
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/no-unnecessary-condition': [
        'error',
        { allowConstantLoopConditions: 'only-allowed-literals' },
      ],
    },
  },
  // The launcher is CommonJS, as bin/dependencies.js explains.
  { files: ['bin/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layerRules,
);
