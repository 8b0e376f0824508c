/** A program that reads an upload from its standard input, and sends its parent what it found. */
import { buffer } from 'node:stream/consumers';
import { messageOf, StepFailure } from '../../explore/failure.ts';
import type { UploadKind } from '../../explore/upload.ts';
import { writeDataset } from './datasets/dataset.ts';
import { readUploadedDataset } from './datasets/upload.ts';
import { datasetFacts, modelFacts } from './fit.ts';
import { importClassifier } from './onnx/compile.ts';

export interface Inspection {
  /** The form in which it is stored. */
  content: Uint8Array;
  facts: object;
  notes: string[];
}

export type InspectionReply = Inspection | { refusal: string };

type NetworkKind = Extract<UploadKind, 'model' | 'dataset'>;

const inspectors: Record<NetworkKind, (upload: Uint8Array) => Inspection> = {
  model: (upload) => ({ content: upload, facts: modelFacts(importClassifier(upload)), notes: [] }),
  dataset(upload) {
    const dataset = readUploadedDataset(upload);
    return { content: writeDataset(dataset), facts: datasetFacts(dataset), notes: dataset.notes };
  },
};

function inspect(kind: NetworkKind, upload: Uint8Array): InspectionReply {
  try {
    return inspectors[kind](upload);
  } catch (error) {
    const isExplained = error instanceof StepFailure;
    return {
      refusal: isExplained ? error.message : `The ${kind} is malformed: ${messageOf(error)}`,
    };
  }
}

process.send!(inspect(process.argv[2] as NetworkKind, await buffer(process.stdin)));
