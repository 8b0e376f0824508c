// What a recorded database holds. Every input is our own, and cheap to evaluate.

import type { Regression } from '../../api/schemas/regressions.ts';
import type { TestClient } from '../../testing/client.ts';
import { eventually } from '../../testing/processes.ts';
import { tinyClassifier, tinyTable } from '../../testing/tiny-classifier.ts';
import { writeToyPdk } from '../../testing/toy-pdk.ts';

const adder = `module adder #(parameter WIDTH = 4) (input clk, input [WIDTH-1:0] a, b, output reg [WIDTH:0] sum);
  always @(posedge clk) sum <= a + b;
  if (WIDTH == 5) begin : broken
    missing part (.a(a));
  end
endmodule
`;

export const uploads = {
  '/v1/models/tiny': tinyClassifier(),
  '/v1/datasets/table': tinyTable,
  '/v1/programs/timer': 'tstart run\ntend',
  '/v1/sources/adder.v': adder,
  '/v1/vectors/sums.csv': 'a,b\n1,2\n7,7\n0,5\n3,1\n',
};

const network = (name: string, size: number[]) => ({
  name,
  design: 'systolic',
  parameters: { size, batch: 2, multiplier: ['ieee', 'lmul'] },
  workload: { model: 'tiny', dataset: 'table' },
  flow: { depth: 'none' },
});

const unit = { design: 'float-unit', workload: { samples: 64 } };

/** Ended sweeps of every family, a schedule with a baseline and a verdict, and a token. */
export async function fillWithResults(api: TestClient, pdkFolder: string): Promise<void> {
  for (const [path, content] of Object.entries(uploads)) {
    const response = await api.request('PUT', path, content);
    if (!response.ok) throw new Error(`PUT ${path}: ${await response.text()}`);
  }
  writeToyPdk(pdkFolder);
  await api.run({
    ...unit,
    name: 'synthesised',
    parameters: { operation: ['lmul', 'multiplier'], format: 'fp8e4m3' },
    flow: { pdk: 'toy.yaml' },
    objectives: ['mean_relative_error', 'power_mw'],
    constraints: ['area_um2 < 100000'],
  });
  await api.run({
    ...unit,
    name: 'searched',
    parameters: { operation: ['lmul', 'multiplier'], format: ['fp8e4m3', 'bf16'] },
    flow: { depth: 'none' },
    search: { strategy: 'nsga2', budget: 3 },
    objectives: ['mean_relative_error', 'cycles'],
  });
  await api.run({
    name: 'assembled',
    design: 'topopt',
    workload: { program: 'timer' },
    flow: { depth: 'none' },
    objectives: ['cycles'],
  });

  // One point fails. It is rerun after the PDK has changed, which outdates the other's figures.
  const { id } = await api.run({
    name: 'outdated',
    design: 'verilog',
    sources: ['adder.v'],
    top: 'adder',
    parameters: { WIDTH: [4, 5] },
    workload: { vectors: 'sums.csv' },
    flow: { pdk: 'toy.yaml', clock_ns: 2 },
  });
  writeToyPdk(pdkFolder, (liberty) => liberty.replace('area : 10;', 'area : 11;'));
  await api.post(`/v1/sweeps/${id}/rerun`);
  await api.finished(id);

  const sweep = network('baseline', [2]);
  await api.post('/v1/schedules', {
    name: 'nightly',
    sweep,
    cron: '0 2 * * *',
    time_zone: 'Europe/Oslo',
    tolerances: { default: '2%' },
    baseline: (await api.run(sweep)).id,
    paused: true,
  });
  const run = await api.post<Regression>('/v1/schedules/nightly/trigger');
  await eventually(
    async () => (await api.get<Regression>(`/v1/regressions/${run.id}`)).verdict !== 'running',
  );
  await api.post('/v1/tokens', { name: 'reader', access: 'read' });
}

/** Sweeps that get stuck, since no worker simulates: one is cancelled, one killed, one left. */
export async function fillWithUnfinished(
  api: TestClient,
  terminate: (sweepId: string) => Promise<unknown>,
): Promise<void> {
  const start = async (name: string, size: number) => {
    const { id } = await api.post('/v1/sweeps', network(name, [2, size]));
    await eventually(async () =>
      (await api.points(id)).every(({ steps }) => steps[0]?.status === 'succeeded'),
    );
    return id;
  };
  const cancelled = await start('cancelled', 4);
  await api.post(`/v1/sweeps/${cancelled}/cancel`);
  await api.finished(cancelled);
  const terminated = await start('terminated', 4);
  await terminate(terminated);
  await api.finished(terminated);
  await start('in flight', 4);
}
