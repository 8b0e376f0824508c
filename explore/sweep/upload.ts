import { z } from 'zod';

export const uploadKinds = ['model', 'dataset', 'program', 'source', 'vector'] as const;
export type UploadKind = (typeof uploadKinds)[number];

export const MOST_UPLOAD_BYTES = 128 * 2 ** 20;

export const uploadNameSchema = z
  .string()
  .regex(
    /^\w[\w.-]{0,99}$/,
    'must be a name of up to 100 letters, digits, ".", "_" and "-"; only the command line takes paths',
  );

/** A file that workloads can name: one that is built in, or one that a user has uploaded. */
export interface NamedFile<Facts extends object = object> {
  name: string;
  /** The artifact that holds an upload. */
  digest?: string;
  /** What submission needs to know of the file, so that it need not read it. */
  facts: Facts;
}

export type UploadFinder = (kind: UploadKind, name: string) => Promise<NamedFile | undefined>;

/** What reading an upload has found. */
export interface Inspection {
  /** The form in which it is stored. */
  content: Uint8Array;
  facts: object;
  notes: string[];
}

/** How `Family.files` points at an upload. */
export function artifactUrl(digest: string): URL {
  return new URL(`artifact:${digest}`);
}

export function artifactDigestIn(file: URL): string | undefined {
  return file.protocol === 'artifact:' ? file.pathname : undefined;
}
