import { proxyActivities } from '@temporalio/workflow';

const { nothing } = proxyActivities<{ nothing: () => Promise<void> }>({
  startToCloseTimeout: '1m',
});

/** What Temporal alone can do: four empty activities a point, 32 points at a time. */
export async function bare(points: number): Promise<void> {
  let started = 0;
  const lane = async () => {
    while (started++ < points) for (let step = 0; step < 4; step++) await nothing();
  };
  await Promise.all(Array.from({ length: 32 }, lane));
}
