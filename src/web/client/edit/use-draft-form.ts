import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Failure } from '../../api.js';
import type { DraftInstance } from './draft.js';
import type { Editor } from './editor.js';
import { controlId, type Form, placeProblems } from './form-context.js';

/** What the fields of an editor's draft share. `failure` is the latest refusal to save it, and `keep` stores it. */
export function useDraftForm(editor: Editor, failure: Failure | undefined, keep?: () => void): Form {
  const [latest, setLatest] = useState<{ focus?: DraftInstance | undefined }>({});
  const errors = useMemo(
    () => placeProblems(editor.draft, failure?.problems ?? [], (text) => editor.uploads.forServer(text)),
    [failure],
  );
  useLayoutEffect(() => {
    const element = latest.focus && document.getElementById(controlId(latest.focus));
    (element?.querySelector<HTMLElement>('input, textarea, select') ?? element)?.focus();
  }, [latest]);
  const changed = (focus?: DraftInstance) => {
    keep?.();
    setLatest({ focus });
  };
  editor.onChange = changed;
  return {
    editor,
    errors,
    changed,
    linkOf: (attribute, key) => editor.linkOf(attribute, key),
    link(attribute, instance, target) {
      editor.link(attribute, instance, target);
      errors.delete(instance.key);
      changed();
    },
  };
}
