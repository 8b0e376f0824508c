import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import type { Page, Problem } from '../../api/schemas/resources.ts';
import { interrupted } from '../terminal.ts';

/** The API's refusal, in the words of its problem document. */
export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export type Query = Record<string, string | number | boolean | string[] | undefined>;

interface Request {
  method?: string;
  query?: Query;
  headers?: Record<string, string>;
  body?: Uint8Array | string;
}

const ANSWER_WITHIN_MS = 120_000;

/** A client of the REST API. Paths are given from the root: `/v1/sweeps`. */
export class Api {
  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {}

  get<Result>(path: string, query?: Query): Promise<Result> {
    return this.json(path, { query });
  }

  post<Result>(path: string, value: object = {}, query?: Query): Promise<Result> {
    const headers = { 'content-type': 'application/json' };
    return this.json(path, { method: 'POST', query, headers, body: JSON.stringify(value) });
  }

  async json<Result>(path: string, request: Request): Promise<Result> {
    const response = await this.open(path, request);
    const body = await text(response);
    if (response.statusCode === 204) return undefined as Result;
    if (!response.headers['content-type']?.includes('json')) {
      throw new Error(`${this.url} does not answer like Ridgeline's API. Check RIDGELINE_URL.`);
    }
    return JSON.parse(body) as Result;
  }

  /** The items of a list, fetched page by page as they are needed. */
  async *items<Item>(path: string, query?: Query): AsyncGenerator<Item> {
    let cursor: string | undefined;
    do {
      const page: Page<Item> = await this.get(path, { ...query, cursor });
      yield* page.items;
      cursor = page.next ?? undefined;
    } while (cursor);
  }

  async list<Item>(path: string, query?: Query): Promise<Item[]> {
    const all: Item[] = [];
    for await (const item of this.items<Item>(path, query)) all.push(item);
    return all;
  }

  /** The data of each server-sent event called `name`, until the server ends the stream. */
  async *events<Data>(path: string, name: string): AsyncGenerator<Data> {
    const response = await this.open(path, { headers: { accept: 'text/event-stream' } });
    let pending = '';
    for await (const chunk of response.setEncoding('utf8') as AsyncIterable<string>) {
      const events = (pending + chunk).split('\n\n');
      pending = events.pop() ?? '';
      for (const event of events) {
        const field = (key: string) => new RegExp(`^${key}: ?([^\\n]*)`, 'm').exec(event)?.[1];
        if (field('event') === name) yield JSON.parse(field('data') ?? '') as Data;
      }
    }
  }

  /** A successful response, to be read as a stream. Throws `ApiError` for any other. */
  async open(path: string, request: Request = {}): Promise<IncomingMessage> {
    const response = await this.send(path, request);
    const status = response.statusCode ?? 0;
    if (status < 300) return response;
    throw new ApiError(status, explain(status, await text(response)));
  }

  private send(path: string, { method, query, headers, body }: Request): Promise<IncomingMessage> {
    const url = new URL(this.url.replace(/\/+$/, '') + path);
    for (const [key, values] of Object.entries(query ?? {})) {
      for (const value of [values ?? []].flat()) url.searchParams.append(key, String(value));
    }
    const options = {
      method,
      headers: { ...headers, ...(this.token && { authorization: `Bearer ${this.token}` }) },
      signal: interrupted,
      timeout: ANSWER_WITHIN_MS,
      agent: false,
    };
    return new Promise((resolve, reject) => {
      const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options);
      request
        .on('response', (response) => {
          // A log may rightly be silent for hours; TCP's own probes notice a peer that is gone.
          response.socket.setTimeout(0).setKeepAlive(true, 30_000);
          resolve(response);
        })
        .on('timeout', () => request.destroy(new Error('it gave no answer')))
        .on('error', (cause: NodeJS.ErrnoException) => {
          reject(new Error(`Cannot reach ${this.url}: ${cause.message || cause.code}`, { cause }));
        })
        .end(body);
    });
  }
}

function explain(status: number, body: string): string {
  let problem: Partial<Problem> = {};
  try {
    problem = { ...(JSON.parse(body) as Problem) };
  } catch {
    // A proxy in front of the API answered.
  }
  const detail = problem.detail ?? `The server answered with HTTP status ${status}`;
  return status === 401 ? `${detail}\nGive a valid token in RIDGELINE_TOKEN.` : detail;
}
