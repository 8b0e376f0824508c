import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

/** The kernel counts in ticks of 10 ms, so a shorter look says little. */
const shortestLookMs = 100;

/** In milliseconds. `others` is the work of all other processes, on all cores. */
const systemClocks = {
  wall: () => performance.now(),
  others(): number {
    const busy = cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
    const { user, system } = process.cpuUsage();
    return busy - (user + system) / 1000;
  },
};

/** The cores' worth of time that a container may take, under cgroups 2 or 1. */
function quota(): number {
  for (const files of [['cpu.max'], ['cpu/cpu.cfs_quota_us', 'cpu/cpu.cfs_period_us']]) {
    try {
      const text = files.map((file) => readFileSync(`/sys/fs/cgroup/${file}`, 'utf8')).join(' ');
      const [time, period] = text.split(/\s+/).map(Number) as [number, number];
      return time > 0 ? time / period : Infinity;
    } catch {
      continue;
    }
  }
  return Infinity;
}

/**
 * Returns a function that tells how many threads this process can run without taking time from
 * others: its cores, less those that all other processes have kept busy of late.
 */
export function watchSpareCores(
  cores = Math.min(availableParallelism(), quota()),
  clocks = systemClocks,
) {
  const read = () => ({ wall: clocks.wall(), others: clocks.others() });
  let last = read();
  let threads = 1;
  return (): number => {
    if (clocks.wall() - last.wall >= shortestLookMs) {
      const now = read();
      const taken = Math.max((now.others - last.others) / (now.wall - last.wall), 0);
      // A quarter of a core is what the servers beside a worker take.
      threads = Math.max(Math.floor(cores - taken + 0.25), 1);
      last = now;
    }
    return threads;
  };
}
