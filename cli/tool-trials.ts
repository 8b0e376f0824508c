/** Small real jobs for the tools, so that a version that cannot do ours shows before a sweep does. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sha256 } from '../common/digest.ts';
import { timeNetlist } from '../flow/analysis/timing.ts';
import type { FlowContext } from '../flow/context.ts';
import type { ToolName } from '../flow/tool-run.ts';
import { chooseRunner } from '../workers/runner/tool.ts';
import { flowContextOf } from '../workers/steps/flow-context.ts';
import { toolVersion } from '../workers/toolchain/index.ts';
import { pdkReference } from '../workers/toolchain/pdks.ts';
import { interrupted } from './terminal.ts';

const TOGGLE = `module toggle (clk, flip, q);
  input clk;
  input flip;
  output q;
  wire next;
  XOR2_X1 gate (.A(flip), .B(q), .Z(next));
  DFF_X1 state (.CK(clk), .D(next), .Q(q));
endmodule
`;

/** By Nangate45's tables, the path from the flip-flop back to itself takes 0.17 ns. */
const PLAUSIBLE_NS = { least: 0.12, most: 0.24 };

const trials: Record<ToolName, (context: FlowContext, version: string) => Promise<unknown>> = {
  yosys(context, version) {
    const files = {
      trial: 'read_verilog trial.v\ntechmap\nabc\nwrite_json trial.json\n',
      'trial.v': 'module trial(input a, b, output y); assign y = a ^ b; endmodule\n',
    };
    return context.runPlan(
      'trial',
      { tool: 'yosys', script: 'trial', files, outputs: ['trial.json'] },
      version,
    );
  },
  async openroad(context, openroad) {
    const netlist = { top: 'toggle', verilog: await context.artifacts.put(TOGGLE), macros: [] };
    const pdk = await pdkReference('nangate45');
    const { delayNs } = await timeNetlist({ netlist, pdk, openroad, isBlock: true }, context);
    if (delayNs >= PLAUSIBLE_NS.least && delayNs <= PLAUSIBLE_NS.most) return;
    throw new Error(`${openroad} times a flip-flop and one gate of Nangate45 at ${delayNs} ns`);
  },
};

/** Says which version ran, and where. */
export async function tryTool(tool: ToolName): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'ridgeline-doctor-'));
  const files = new Map<string, Buffer>();
  const context = flowContextOf({
    folder,
    limits: { timeout_s: 120, memory_mb: 1024 },
    signal: interrupted,
    log: () => undefined,
    memo: { once: (_, compute) => compute() },
    artifacts: {
      put(content) {
        const digest = sha256(content);
        files.set(digest, Buffer.from(content));
        return Promise.resolve(digest);
      },
      get: (digest) => Promise.resolve(files.get(digest)!),
    },
  });
  try {
    const version = await toolVersion(tool);
    await trials[tool](context, version);
    const runner = await chooseRunner(tool);
    return runner.sandbox
      ? `${version}, in a container of ${runner.sandbox.engine.command}`
      : `${version}, natively: ${runner.whyNative}`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
