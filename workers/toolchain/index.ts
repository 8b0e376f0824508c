export { namedExecutable } from './named.ts';
export {
  provideNangate45,
  provideTemporal,
  provideTool,
  provisioning,
  toolVersion,
} from './provision.ts';
export { findPython } from './python.ts';
