import { useRef } from 'preact/hooks';
import type { TermBox } from '../query/boxes.js';
import type { Query } from '../query/query.js';
import type { Search } from './search.js';

/** The props of an input that shows its own terms of the query, and writes them with each key. */
export function useTermBox(search: Search, box: TermBox) {
  const last = useRef<{ typed: string; before: Query; after: Query } | undefined>(undefined);
  const { query } = search;
  const { text } = box.read(query);
  const own = last.current;
  const isLatest = own?.after.text === query.text;
  return {
    // The text stays as it was typed for as long as the query says the same.
    value: own && (isLatest || box.read(own.after).text === text) ? own.typed : text,
    onInput({ currentTarget: { value: typed } }: { currentTarget: HTMLInputElement }) {
      // Each key starts again from the query as it was, so that half a text leaves no trace in it.
      const before = own && isLatest ? own.before : query;
      last.current = { typed, before, after: box.write(before, typed) };
      search.type(last.current.after.text);
    },
  };
}
