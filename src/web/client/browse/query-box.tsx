import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Failure } from '../../api.js';
import { Icon, IconButton } from '../parts/icon.js';
import { ListOption } from '../parts/list-option.js';
import { submitting } from '../parts/submitting.js';
import { type Completion, completionsOf, tailLength } from '../query/completion.js';
import { useCatalog } from '../shell/catalog.js';
import { toldTo } from '../tools/models.js';
import type { Search } from './search.js';

/** Of the query on each side of a mistake. */
const CONTEXT_LENGTH = 40;

/** A mistake in the Schema has a place too, but not in the query. */
export function isMistake(failure: Failure | undefined): boolean {
  return failure?.code === 'query' && failure.span !== undefined;
}

function Mistake({ query, failure: { message, problems, span } }: { query: string; failure: Failure }) {
  const { start, end } = span!;
  return (
    <div id="query-mistake" class="notice bad" role="alert">
      <code>
        {start > CONTEXT_LENGTH && '…'}
        {query.slice(Math.max(0, start - CONTEXT_LENGTH), start)}
        <mark>{query.slice(start, Math.min(end, start + 200)) || ' '}</mark>
        {query.slice(end, end + CONTEXT_LENGTH)}
      </code>
      {toldTo(useCatalog(), problems?.[0]?.message ?? message)}
    </div>
  );
}

export function QueryBox({ search, failure }: { search: Search; failure: Failure | undefined }) {
  const catalog = useCatalog();
  const input = useRef<HTMLInputElement>(null);
  const [offered, setOffered] = useState<readonly Completion[]>([]);
  const [active, setActive] = useState(-1);

  const offer = (completions: readonly Completion[]) => {
    setOffered(completions);
    setActive(-1);
  };
  const complete = (evenUnbegun: boolean) => {
    const before = input.current!.value.slice(0, input.current!.selectionStart ?? 0);
    offer(evenUnbegun || /[^\s(]$|has\($/i.test(before) ? completionsOf(before, catalog) : []);
  };
  const take = ({ text, start }: Completion) => {
    const { value, selectionStart } = input.current!;
    const caret = selectionStart ?? start;
    input.current!.setRangeText(text, start, caret + tailLength(text, value.slice(caret)), 'end');
    search.type(input.current!.value);
    complete(false);
  };

  useLayoutEffect(() => offer([]), [search.address]);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      if (event.key !== '/' || (event.target as Element).closest('input, textarea, select, dialog')) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.isComposing) return;
    const chosen = offered[active];
    if (event.key === 'ArrowDown' && offered.length === 0) complete(true);
    else if (event.key === 'ArrowDown') setActive((active + 1) % offered.length);
    else if (event.key === 'ArrowUp' && offered.length > 0) setActive((active <= 0 ? offered.length : active) - 1);
    else if ((event.key === 'Enter' || event.key === 'Tab') && chosen) take(chosen);
    else if (event.key === 'Escape' && offered.length > 0) offer([]);
    else {
      // The completions were for the place that the caret is leaving.
      if (/^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) offer([]);
      return;
    }
    event.preventDefault();
  };

  const clear = () => {
    search.go({ q: undefined, sort: undefined });
    input.current!.focus();
  };

  const mistake = isMistake(failure) ? failure : undefined;
  return (
    <search class="query">
      <form onSubmit={submitting(() => search.go({ q: search.query.text.trim() }))}>
        <Icon name="search" />
        <input
          ref={input}
          type="text"
          role="combobox"
          aria-label="Query"
          aria-autocomplete="list"
          aria-controls="completions"
          aria-expanded={offered.length > 0}
          aria-activedescendant={active >= 0 ? `completion-${active}` : undefined}
          aria-invalid={mistake !== undefined}
          aria-describedby={mistake && 'query-mistake'}
          placeholder={`Search ${catalog.name}`}
          autocomplete="off"
          autocapitalize="off"
          enterkeyhint="search"
          spellcheck={false}
          value={search.query.text}
          onInput={(event) => {
            search.type(event.currentTarget.value);
            complete(false);
          }}
          onKeyDown={onKeyDown}
          onClick={() => offer([])}
          onBlur={() => offer([])}
        />
        {search.query.text && <IconButton icon="close" label="Clear the query" onClick={clear} />}
        <button type="submit" class="primary">
          Search
        </button>
        <div id="completions" class="popup" role="listbox" aria-label="Completions" hidden={offered.length === 0}>
          {offered.map((completion, at) => (
            <ListOption
              key={completion.text}
              id={`completion-${at}`}
              isActive={at === active}
              onTake={() => take(completion)}
            >
              <code>{completion.text}</code>
              <span class="muted">{completion.meaning}</span>
            </ListOption>
          ))}
        </div>
      </form>
      {mistake && <Mistake query={search.asked.text} failure={mistake} />}
    </search>
  );
}
