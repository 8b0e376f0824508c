import type { Page, PointDetail, Problem, Sweep } from '../api/schemas/resources.ts';
import type { Point } from '../explore/point/point.ts';

/** Speaks to an API as a user's script would. */
export class TestClient {
  constructor(readonly url: string) {}

  /** Text and bytes are sent as they are, anything else as JSON. */
  request(method: string, path: string, body?: unknown, headers = {}): Promise<Response> {
    const isRaw = typeof body === 'string' || body === undefined;
    if (body instanceof Uint8Array)
      return fetch(this.url + path, { method, headers, body: Buffer.from(body) });
    return fetch(this.url + path, { method, headers, body: isRaw ? body : JSON.stringify(body) });
  }

  get<Reply>(path: string): Promise<Reply> {
    return this.#succeed<Reply>('GET', path);
  }

  post<Reply = Sweep>(path: string, body?: unknown): Promise<Reply> {
    return this.#succeed<Reply>('POST', path, body);
  }

  async text(path: string): Promise<string> {
    return (await this.request('GET', path)).text();
  }

  async problem(method: string, path: string, body?: unknown, headers = {}): Promise<Problem> {
    const response = await this.request(method, path, body, headers);
    const type = response.headers.get('content-type') ?? '';
    if (!type.startsWith('application/problem+json')) throw new Error(`${path} was not refused`);
    return (await response.json()) as Problem;
  }

  /** Follows a sweep's events to its end. */
  async finished(id: string): Promise<Sweep & { points: Point[] }> {
    await this.text(`/v1/sweeps/${id}/events`);
    return { ...(await this.get<Sweep>(`/v1/sweeps/${id}`)), points: await this.points(id) };
  }

  async run(file: unknown): Promise<Sweep & { points: Point[] }> {
    return this.finished((await this.post('/v1/sweeps', file)).id);
  }

  async points(id: string): Promise<Point[]> {
    return (await this.get<Page<Point>>(`/v1/sweeps/${id}/points?limit=1000`)).items;
  }

  point(id: string): Promise<PointDetail> {
    return this.get<PointDetail>(`/v1/points/${id}`);
  }

  async #succeed<Reply>(method: string, path: string, body?: unknown): Promise<Reply> {
    const response = await this.request(method, path, body);
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return (await response.json()) as Reply;
  }
}
