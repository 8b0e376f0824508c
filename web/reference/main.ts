import 'rapidoc';
import { theme } from '../lib/theme.ts';
import { token } from '../lib/token.ts';

const viewer = document.querySelector('rapi-doc')!;
// Relative to the page, so that it also works below a proxy's path.
const root = new URL('.', location.href).href;

viewer.addEventListener('spec-loaded', () => {
  if (token.value !== null) viewer.setApiKey('token', token.value);
});
viewer.setAttribute('color-scheme', theme.value);
viewer.setAttribute('primary-color', theme.value === 'dark' ? '#4ccbd5' : '#0b6e75');
viewer.setAttribute('server-url', root.slice(0, -1));
viewer.setAttribute('spec-url', `${root}openapi.json`);
