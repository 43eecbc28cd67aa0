import { useEffect, useRef, useState } from 'preact/hooks';
import { type Failure, OPERATION_HEADER, USER_HEADER } from '../../api.js';

const TOKEN_KEY = 'qdb-token';
const USER_KEY = 'qdb-user';
const MOST_REMEMBERED = 60;

/** On a published site, what stands in for the server. */
export interface StandIn {
  /** The answer to a GET. It throws a `RequestFailure`. */
  answer(url: string): Promise<unknown>;
  /** The file that holds what a server would send from that address. */
  fileUrl(url: string): string;
}

let standIn: StandIn | undefined;

export function answerInBrowser(given: StandIn): void {
  standIn = given;
}

/** For an address of the API that the browser fetches by itself, such as a picture's or a document's. */
export function fileUrl(url: string): string {
  return standIn?.fileUrl(url) ?? url;
}

export class RequestFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** A problem that ends in a command for the shell is told without that. */
export function failureOf(error: unknown): Failure {
  if (error instanceof RequestFailure) {
    let { message } = error.failure;
    const problems = error.failure.problems?.map((problem) => {
      if (problem.reason === undefined) return problem;
      message = message.replace(problem.message, () => `${problem.reason}.`);
      return { ...problem, message: `${problem.reason}.` };
    });
    return { ...error.failure, message, problems };
  }
  return { code: 'io', message: 'The server does not answer. Is qdb serve still running?' };
}

/** They last as long as the tab. `user` is a name for the history. */
export function keepToken(token: string, user = ''): void {
  remembered.clear();
  sessionStorage.setItem(TOKEN_KEY, token);
  sessionStorage.setItem(USER_KEY, encodeURIComponent(user));
}

export function hasToken(): boolean {
  return Boolean(sessionStorage.getItem(TOKEN_KEY));
}

type Value = string | number | undefined;
export type UrlParameters = Record<string, Value | readonly Value[]>;

/** A path with the parameters that have a value. */
export function withParameters(path: string, parameters: UrlParameters = {}): string {
  const search = new URLSearchParams();
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values].flat()) if (value !== undefined && value !== '') search.append(name, String(value));
  }
  return search.size > 0 ? `${path}?${search}` : path;
}

/** Shown while they are asked for again, so that going back finds the page as long as it was. */
const remembered = new Map<string, unknown>();

export async function request<Answer>(method: string, url: string, body?: object, signal?: AbortSignal) {
  return (await send<Answer>(method, url, body, signal)).answer;
}

/** Gives the answer with the number of the operation that the request has recorded, if it has. */
export async function send<Answer>(method: string, url: string, body?: object, signal?: AbortSignal) {
  if (standIn) return { answer: (await standIn.answer(url)) as Answer, operation: undefined };
  const [token, user] = [TOKEN_KEY, USER_KEY].map((key) => sessionStorage.getItem(key));
  const isFile = body instanceof Blob;
  const response = await fetch(url, {
    method,
    signal,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(user && { [USER_HEADER]: user }),
      ...(body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
    },
    body: isFile ? body : body && JSON.stringify(body),
  });
  if (method !== 'GET') remembered.clear();
  if (response.ok) {
    const answer = (response.status === 204 ? undefined : await response.json()) as Answer;
    return { answer, operation: Number(response.headers.get(OPERATION_HEADER)) || undefined };
  }
  // A proxy's refusal is not in our form.
  const { error } = await response.json().catch(() => ({}));
  throw new RequestFailure(error ?? { code: 'io', message: `The server answered with status ${response.status}.` });
}

export interface Loaded<Answer> {
  /** While `loading`, an earlier answer, perhaps to another request. */
  readonly answer?: Answer | undefined;
  readonly failure?: Failure;
  readonly loading: boolean;
}

/** Asks whenever the URL changes, or `occasion` does. */
export function useAnswer<Answer>(url: string | undefined, occasion?: unknown): Loaded<Answer> {
  const [state, setState] = useState<Loaded<Answer> & { url?: string; occasion?: unknown }>({ loading: true });
  const shown = useRef<Answer | undefined>(undefined);
  useEffect(() => {
    if (url === undefined) return;
    const asking = new AbortController();
    request<Answer>('GET', url, undefined, asking.signal).then(
      (answer) => {
        remembered.delete(url);
        remembered.set(url, answer);
        if (remembered.size > MOST_REMEMBERED) remembered.delete(remembered.keys().next().value!);
        setState({ url, occasion, answer, loading: false });
      },
      (error) => {
        if (asking.signal.aborted) return;
        remembered.delete(url);
        setState({ url, occasion, failure: failureOf(error), loading: false });
      },
    );
    return () => asking.abort();
  }, [url, occasion]);

  const isSettled = state.url === url && state.occasion === occasion;
  if (url === undefined) shown.current = undefined;
  else shown.current = isSettled ? state.answer : ((remembered.get(url) as Answer | undefined) ?? shown.current);
  return isSettled && url !== undefined ? state : { answer: shown.current, loading: url !== undefined };
}

/** Runs what the user set off, one thing at a time, and keeps what went wrong until `occasion` changes. */
export function useAction(occasion?: unknown) {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  const running = useRef(false);
  useEffect(() => setState((old) => (old.failure ? { busy: false } : old)), [occasion]);
  const run = async (action: () => Promise<unknown>) => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await action();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, failure: failureOf(error) });
    }
    running.current = false;
  };
  return { ...state, run };
}
