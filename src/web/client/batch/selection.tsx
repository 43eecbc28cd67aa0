import { useLayoutEffect, useState } from 'preact/hooks';
import type { ApiRecord } from '../../api.js';
import { useCatalog } from '../shell/catalog.js';

/** The records that are ticked, on any page of the result. With `isAll` it is the whole result, and `ids` those in sight. */
export interface Selection {
  readonly ids: readonly number[];
  readonly isAll?: boolean;
}

/** Undefined unless the user is selecting. */
let current: Selection | undefined;
const listeners = new Set<(selection: Selection | undefined) => void>();

export function select(selection: Selection | undefined): void {
  current = selection;
  for (const listener of listeners) listener(selection);
}

export function useSelection(): Selection | undefined {
  const [selection, setSelection] = useState(current);
  useLayoutEffect(() => {
    listeners.add(setSelection);
    setSelection(current);
    return () => void listeners.delete(setSelection);
  }, []);
  return selection;
}

/** A record's tick box, which is there only while the user is selecting. */
export function SelectBox({ record }: { record: ApiRecord }) {
  const catalog = useCatalog();
  const selection = useSelection();
  if (!selection) return null;
  const { id } = record;
  const isTicked = selection.ids.includes(id);
  const toggle = () =>
    select({ ids: isTicked ? selection.ids.filter((other) => other !== id) : [...selection.ids, id] });
  return (
    <label class="select-box">
      <input type="checkbox" checked={isTicked} onChange={toggle} aria-label={`Select ${catalog.titleOf(record)}`} />
    </label>
  );
}
