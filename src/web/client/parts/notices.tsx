import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import type { Progress } from '../../../index.js';
import type { Failure } from '../../api.js';
import { useCatalog } from '../shell/catalog.js';
import { request } from '../shell/requests.js';
import { hrefOf, useTitle } from '../shell/router.js';

const TOAST_MS = 4000;
const ASK_PROGRESS_MS = 800;

/** A mistake in the Schema comes with its file and line, that line's text, and carets under the place. */
function Reason({ failure: { code, message } }: { failure: Failure }) {
  if (code !== 'schema') return <>{message}</>;
  const [first, ...excerpt] = message.split('\n');
  return (
    <>
      The catalog’s Schema has a mistake, and nothing can be shown until that file is mended.{'\n'}
      {first}
      {excerpt.length > 0 && <code class="excerpt">{excerpt.join('\n')}</code>}
    </>
  );
}

export function FailureNotice({ failure }: { failure: Failure | undefined }) {
  return (
    failure && (
      <p class="notice bad" role="alert">
        <Reason failure={failure} />
      </p>
    )
  );
}

export function FailurePage({ failure, children }: { failure: Failure; children?: ComponentChildren }) {
  const title = failure.code === 'not-found' ? 'Not found' : 'This page cannot be shown';
  useTitle(title);
  return (
    <div class="empty">
      <h1>{title}</h1>
      <p role="alert">
        <Reason failure={failure} />
      </p>
      {children}
      <a href={hrefOf('/')}>Go to the start</a>
    </div>
  );
}

let showToast: (message: string) => void = () => {};

/** Says for a moment that something was done. */
export function toast(message: string): void {
  showToast(message);
}

export function Toasts() {
  const [message, setMessage] = useState('');
  showToast = setMessage;
  useEffect(() => {
    const timer = setTimeout(() => setMessage(''), TOAST_MS);
    return () => clearTimeout(timer);
  }, [message]);
  return <div role="status">{message && <p class="toast">{message}</p>}</div>;
}

/** Stands while an answer is awaited, and shows how far the work has come once that takes long. */
export function Waiting() {
  const url = useCatalog().api('/progress');
  const [state, setState] = useState<{ progress: Progress | null }>();
  useEffect(() => {
    const ask = () => request<{ progress: Progress | null }>('GET', url).then(setState, () => {});
    const timer = setInterval(ask, ASK_PROGRESS_MS);
    return () => clearInterval(timer);
  }, [url]);
  if (!state) return null;
  const { progress } = state;
  const count = progress?.unit === 'pictures' ? `: ${progress.done} of ${counted(progress.total, 'picture')}` : '…';
  return (
    <label class="waiting">
      {progress?.task ?? 'Working'}
      {count}
      <progress key={progress?.task} {...(progress && { max: progress.total, value: progress.done })} />
    </label>
  );
}
