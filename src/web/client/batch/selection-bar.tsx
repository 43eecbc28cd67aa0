import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import type { Results } from '../../api.js';
import type { Search } from '../browse/search.js';
import { Dialog } from '../parts/dialog.js';
import { useCatalog } from '../shell/catalog.js';
import { ChangeDialog } from './change-dialog.js';
import { PreviewDialog, type Proposal, propose } from './preview-dialog.js';
import { type Selection, select } from './selection.js';

const MOST_COMBINED = 20;

interface Props {
  readonly search: Search;
  readonly results: Results;
  readonly selection: Selection;
}

export function SelectionBar({ search, results, selection: { ids, isAll } }: Props) {
  const catalog = useCatalog();
  const [asking, setAsking] = useState<'change' | 'combine'>();
  const [proposal, setProposal] = useState<Proposal>();
  const titles = useRef(new Map<number, string>()).current;
  for (const hit of results.hits) titles.set(hit.id, catalog.titleOf(hit));
  const inSight = results.hits.map(({ id }) => id);
  useLayoutEffect(() => void (isAll && select({ ids: inSight, isAll })), [results]);
  // The button that began the selecting is gone, and with it the keyboard's place.
  const bar = useRef<HTMLFieldSetElement>(null);
  useLayoutEffect(() => bar.current?.querySelector('button')?.focus(), []);

  const count = isAll ? results.total : ids.length;
  const scope = isAll ? { among: { ...search.selection, q: search.asked.text.trim() || '*' } } : { ids };
  const combine = async (form: FormData) => {
    const kept = Number(form.get('kept'));
    setProposal(await propose(catalog, { combine: [kept, ...ids.filter((id) => id !== kept)] }));
  };
  const close = () => setAsking(undefined);
  return (
    <fieldset class="selection-bar" ref={bar} aria-label="Selection">
      <p role="status">{counted(count, 'record')} selected</p>
      <button type="button" class="link" onClick={() => select({ ids: [...new Set([...ids, ...inSight])] })}>
        This page
      </button>
      <button type="button" class="link" onClick={() => select({ ids: inSight, isAll: true })}>
        All {results.total.toLocaleString('en')}
      </button>
      <button type="button" class="link" onClick={() => select({ ids: [] })}>
        None
      </button>
      <div class="actions">
        <button type="button" class="primary" disabled={count === 0} onClick={() => setAsking('change')}>
          Change values
        </button>
        <button
          type="button"
          disabled={count < 2 || count > MOST_COMBINED || count > ids.length}
          onClick={() => setAsking('combine')}
        >
          Combine
        </button>
        <button type="button" class="quiet" onClick={() => select(undefined)}>
          Done
        </button>
      </div>
      {asking === 'change' && <ChangeDialog {...scope} count={count} onClose={close} />}
      {asking === 'combine' && (
        <Dialog title={`Combine ${counted(count, 'record')}`} action="Preview" onSubmit={combine} onClose={close}>
          <fieldset>
            <legend class="hint">Which one stays? It takes in the others.</legend>
            {ids.map((id, at) => (
              <label key={id} class="item">
                <input type="radio" name="kept" value={id} defaultChecked={at === 0} />
                <bdi>{titles.get(id)}</bdi> <span class="count">no. {id}</span>
              </label>
            ))}
          </fieldset>
        </Dialog>
      )}
      {proposal && <PreviewDialog proposal={proposal} onClose={() => setProposal(undefined)} />}
    </fieldset>
  );
}
