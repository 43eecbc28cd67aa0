import { useRef, useState } from 'preact/hooks';
import type { SavedSearch } from '../../../index.js';
import { fold } from '../../../schema/words.js';
import { Dialog } from '../parts/dialog.js';
import { Icon, IconButton } from '../parts/icon.js';
import { Menu } from '../parts/menu.js';
import { FailureNotice, toast } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { failureOf, RequestFailure, request, useAnswer } from '../shell/requests.js';
import type { Search } from './search.js';
import { sortText } from './sort.js';

interface Saved {
  readonly searches: readonly SavedSearch[];
}

function SavedList({
  search,
  revision,
  onDelete,
}: {
  search: Search;
  revision: number;
  onDelete: (name: string) => void;
}) {
  const catalog = useCatalog();
  const { answer, failure } = useAnswer<Saved>(catalog.api('/searches'), revision);
  return (
    <>
      <FailureNotice failure={failure} />
      {answer?.searches.length === 0 && <p class="lead muted">No searches have been saved yet.</p>}
      {answer?.searches.map(({ name, query, sort, columns, facets, view = columns?.[0] && 'table' }) => {
        const shown = { sort: sort?.join(), view, columns: columns?.join(), facets: facets?.join() };
        return (
          <div key={name} class="saved">
            <a
              class="item"
              href={catalog.page('', { q: query || '*', ...shown })}
              onClick={() => search.type(undefined)}
            >
              {name} <code class="muted">{query}</code>
            </a>
            {catalog.canWrite && <IconButton icon="trash" label={`Delete ${name}`} onClick={() => onDelete(name)} />}
          </div>
        );
      })}
    </>
  );
}

const refusal = (message: string) => new RequestFailure({ code: 'usage', message });

function SaveDialog({ search, onSaved, onClose }: { search: Search; onSaved: () => void; onClose: () => void }) {
  const catalog = useCatalog();
  const query = search.query.text.trim();
  /** The saved search whose name has been typed, once the user has been told of it. */
  const [taken, setTaken] = useState<string>();
  const save = async (form: FormData) => {
    const name = String(form.get('name')).trim();
    // Without the uploads, which it will not have when it is run again.
    await request('GET', catalog.api('/search', { q: query, limit: 0 })).catch((error) => {
      const { message, problems, code } = failureOf(error);
      if (code !== 'query') throw error;
      const isOfUpload = search.uploads.length > 0 && search.query.state === 'sound';
      if (isOfUpload) throw refusal('A search by a file of your own cannot be saved, since the file is not kept.');
      throw refusal(`This query has a mistake, so it is not saved. ${problems?.[0]?.message ?? message}`);
    });
    const { searches } = await request<Saved>('GET', catalog.api('/searches'));
    const same = searches.find((one) => fold(one.name) === fold(name));
    if (same && same.name !== taken) {
      setTaken(same.name);
      throw refusal(`There is a saved search “${same.name}” already. Replace it, or give this one another name.`);
    }
    await request('POST', catalog.api('/searches'), {
      name,
      query,
      sort: search.sort.map((key) => sortText([key])),
      columns: search.isTable ? search.columns.map(({ path }) => path) : [],
      view: search.isTable && search.columns[0] ? undefined : search.get('view'),
      facets: search.get('facets') ? search.facets.map(({ path }) => path) : [],
    });
    onSaved();
  };
  return (
    <Dialog title="Save this search" action={taken ? 'Replace' : 'Save'} onSubmit={save} onClose={onClose}>
      <code class="to-save">{query || '*'}</code>
      <label class="stacked">
        Name
        <input name="name" type="text" required autocomplete="off" onInput={() => setTaken(undefined)} />
      </label>
    </Dialog>
  );
}

export function SavedSearches({ search }: { search: Search }) {
  const catalog = useCatalog();
  const [saving, setSaving] = useState(false);
  const [doomed, setDoomed] = useState<string>();
  const [revision, setRevision] = useState(0);
  const whole = useRef<HTMLDivElement>(null);
  const done = (message: string) => {
    setRevision(revision + 1);
    toast(message);
  };
  const remove = async () => {
    await request('DELETE', catalog.api('/searches', { name: doomed }));
    done('The search is deleted.');
  };
  // The button that opened the dialog has gone with the menu.
  const close = () => {
    setSaving(false);
    setDoomed(undefined);
    whole.current?.querySelector('button')?.focus();
  };
  return (
    <div ref={whole}>
      <Menu label="Saved searches" icon="bookmark">
        <SavedList search={search} revision={revision} onDelete={setDoomed} />
        {catalog.canWrite && (
          <button type="button" class="item quiet" onClick={() => setSaving(true)}>
            <Icon name="plus" /> Save this search…
          </button>
        )}
      </Menu>
      {saving && <SaveDialog search={search} onSaved={() => done('The search is saved.')} onClose={close} />}
      {doomed !== undefined && (
        <Dialog title="Delete this saved search?" action="Delete" onSubmit={remove} onClose={close}>
          <p>{doomed}</p>
        </Dialog>
      )}
    </div>
  );
}
