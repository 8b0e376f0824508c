import { artifactsCommand } from './artifacts.ts';
import { designsCommand } from './designs.ts';
import { doctorCommand } from './doctor.ts';
import { exportCommand } from './export.ts';
import { imageCommand } from './image.ts';
import { logsCommand } from './logs.ts';
import { paretoCommand } from './pareto.ts';
import { runCommand, submitCommand } from './run.ts';
import { migrateCommand, serveCommand, workerCommand } from './services.ts';
import { statusCommand } from './status.ts';
import { upCommand } from './up.ts';

/** In the order of the help. Every start loads these files, so they import heavy ones lazily. */
export const commands = [
  runCommand,
  submitCommand,
  statusCommand,
  paretoCommand,
  logsCommand,
  exportCommand,
  artifactsCommand,
  designsCommand,
  upCommand,
  serveCommand,
  workerCommand,
  migrateCommand,
  imageCommand,
  doctorCommand,
];
