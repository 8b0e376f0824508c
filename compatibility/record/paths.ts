import type { Regression, Schedule } from '../../api/schemas/regressions.ts';
import type { Page, Sweep } from '../../api/schemas/resources.ts';
import type { TestClient } from '../../testing/client.ts';
import { uploads } from './fill.ts';

/** Every path at which an API shows what its database holds. */
export async function pathsToStoredData(api: TestClient): Promise<string[]> {
  const paths = [...Object.keys(uploads), '/v1/tokens'];
  const list = async <Item>(path: string) => {
    paths.push(path);
    return (await api.get<Page<Item>>(path)).items;
  };
  for (const { id } of await list<Sweep>('/v1/sweeps')) {
    const parts = ['', '/points', '/points?format=csv', '/fronts'];
    paths.push(...parts.map((part) => `/v1/sweeps/${id}${part}`), `/v1/pareto?sweep=${id}`);
    for (const point of await api.points(id)) paths.push(...(await pathsOfPoint(api, point.id)));
  }
  for (const { name } of await list<Schedule>('/v1/schedules')) {
    paths.push(`/v1/schedules/${name}`, `/v1/schedules/${name}/history`);
  }
  for (const { id } of await list<Regression>('/v1/regressions')) {
    paths.push(`/v1/regressions/${id}`);
  }
  return paths;
}

async function pathsOfPoint(api: TestClient, id: string): Promise<string[]> {
  const paths = [`/v1/points/${id}`];
  for (const { step, attempt, artifacts } of (await api.point(id)).attempts) {
    const pathOf = (part: string) => `/v1/points/${id}/steps/${step}/${part}?attempt=${attempt}`;
    paths.push(pathOf('log'), ...artifacts.map((name) => pathOf(`artifacts/${name}`)));
    const reproducer = await api.request('GET', pathOf('reproducer'));
    await reproducer.arrayBuffer();
    if (reproducer.ok) paths.push(pathOf('reproducer'));
  }
  return paths;
}
