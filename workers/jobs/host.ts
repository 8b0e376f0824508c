import { sha256 } from '../../common/digest.ts';
import type { Generator } from '../../designs/family.ts';
import { messageOf, StepFailure } from '../../explore/point/failure.ts';
import { InputError } from '../../common/input-error.ts';
import { RtlError, toVerilog } from '../../rtl/index.ts';
import { takeEnginesUsed } from '../../rtl/internal.ts';
import type { Job, JobReply, JobRequest, JobResult } from './job.ts';

/** The main program of a job's process: it answers requests until the worker lets go of it. */
export function serve(job: Job, generator: Generator): void {
  process.on('message', (request: JobRequest) => process.send?.(answer(job, generator, request)));
}

function replyWith(result: JobResult): JobReply {
  return { result, engines: takeEnginesUsed(), residentMb: process.memoryUsage.rss() / 2 ** 20 };
}

function answer(job: Job, generator: Generator, request: JobRequest): JobReply {
  const { parameters, rtl, input, files } = request;
  try {
    if (request.wantsPlan) {
      return replyWith({ metrics: {}, artifacts: generator.readingPlan?.(parameters, files) });
    }
    const top = generator.elaborate(parameters, files);
    const verilog = generator.verilogOf?.(parameters, files) ?? toVerilog(top);
    if (rtl && sha256(verilog) !== rtl) return { staleRtl: true };
    return replyWith(job({ generator, parameters, top, verilog }, input, files));
  } catch (error) {
    if (error instanceof StepFailure) return { failure: error.failure };
    const message = messageOf(error);
    const logTail = error instanceof Error ? error.stack : undefined;
    if (/allocation failed|could not allocate|out of memory/i.test(message)) {
      return { failure: { kind: 'out_of_memory', message, logTail } };
    }
    const isInvalid = error instanceof RtlError || error instanceof InputError;
    return { failure: { kind: isInvalid ? 'invalid' : 'tool', message, logTail } };
  }
}
