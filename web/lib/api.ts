import type { Problem } from '../../api/schemas/resources.ts';
import { address, type Query } from './place.ts';
import { askForToken, token } from './token.ts';

export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail);
  }
}

/** Relative, so that the dashboard also works below a proxy's path. */
export function v1(path: readonly string[], query?: Query): string {
  return address(['v1', ...path], query);
}

/** Answers whatever the status. Every request goes through here, since only a header may carry the token. */
async function send(url: string, options: RequestInit = {}): Promise<Response> {
  const sent = token.value;
  const headers: Record<string, string> = sent === null ? {} : { Authorization: `Bearer ${sent}` };
  const response = await fetch(url, { ...options, headers }).catch((error: unknown) => {
    throw options.signal?.aborted ? error : new Error('The server cannot be reached.');
  });
  if (response.status === 401 && sent === token.value) askForToken(sent !== null);
  return response;
}

export async function request(url: string, options?: RequestInit): Promise<Response> {
  const response = await send(url, options);
  if (response.ok) return response;
  if (response.headers.get('Content-Type')?.startsWith('application/problem+json')) {
    throw new ApiError((await response.json()) as Problem);
  }
  throw new Error(`The server answered ${response.status} ${response.statusText}.`);
}

export async function get<Reply>(url: string, signal?: AbortSignal): Promise<Reply> {
  return (await request(url, { signal })).json() as Promise<Reply>;
}

export async function post<Reply>(url: string, body = '', signal?: AbortSignal): Promise<Reply> {
  return (await request(url, { method: 'POST', body, signal })).json() as Promise<Reply>;
}

export function save(name: string, content: BlobPart): void {
  // Of no type that a browser would show: users' files must never run as pages of this origin.
  const url = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

export async function download(name: string, url: string): Promise<void> {
  save(name, await (await request(url)).blob());
}
