import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useAction } from '../shell/requests.js';
import { FailureNotice } from './notices.js';
import { submitting } from './submitting.js';

interface Props {
  readonly title: string;
  /** The label of the button that goes ahead. */
  readonly action: string;
  readonly onSubmit: (form: FormData) => Promise<unknown>;
  readonly onClose: () => void;
  /** Set it where `onSubmit` leads on to another step, and the user is not done. */
  readonly stays?: boolean;
  readonly children: ComponentChildren;
}

/** It closes when `onSubmit` succeeds, and else shows why not. */
export function Dialog({ title, action, onSubmit, onClose, stays, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const { busy, failure, run } = useAction();
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = () => dialog.current?.close();
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <form onSubmit={submitting((fields) => run(() => onSubmit(fields).then(() => stays || close())))}>
        <h2 id={id}>{title}</h2>
        {children}
        <FailureNotice failure={failure} />
        <div class="actions end">
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button type="submit" class="primary" aria-disabled={busy}>
            {action}
          </button>
        </div>
      </form>
    </dialog>
  );
}
