/** A program that reads an upload from its standard input, and sends its parent what it found. */
import { buffer } from 'node:stream/consumers';
import { messageOf, StepFailure } from '../explore/point/failure.ts';
import type { UploadKind, Inspection } from '../explore/sweep/upload.ts';
import { writeDataset } from './network/datasets/dataset.ts';
import { readUploadedDataset } from './network/datasets/upload.ts';
import { datasetFacts, modelFacts } from './network/fit.ts';
import { importClassifier } from './network/onnx/compile.ts';
import { inspectSources, inspectVectors } from './verilog/upload.ts';

export type InspectionReply = Inspection | { refusal: string };

type InspectedKind = Exclude<UploadKind, 'program'>;

const inspectors: Record<InspectedKind, (upload: Uint8Array) => Inspection> = {
  model: (upload) => ({ content: upload, facts: modelFacts(importClassifier(upload)), notes: [] }),
  dataset(upload) {
    const dataset = readUploadedDataset(upload);
    return { content: writeDataset(dataset), facts: datasetFacts(dataset), notes: dataset.notes };
  },
  source: inspectSources,
  vector: inspectVectors,
};

function inspect(kind: InspectedKind, upload: Uint8Array): InspectionReply {
  try {
    return inspectors[kind](upload);
  } catch (error) {
    const isExplained = error instanceof StepFailure;
    return {
      refusal: isExplained ? error.message : `The ${kind} is malformed: ${messageOf(error)}`,
    };
  }
}

void buffer(process.stdin).then((upload) =>
  process.send!(inspect(process.argv[2] as InspectedKind, upload)),
);
