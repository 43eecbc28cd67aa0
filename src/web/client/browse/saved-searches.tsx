import { useState } from 'preact/hooks';
import type { SavedSearch } from '../../../index.js';
import { Dialog } from '../parts/dialog.js';
import { Icon, IconButton } from '../parts/icon.js';
import { Menu } from '../parts/menu.js';
import { FailureNotice, toast } from '../parts/notices.js';
import { useCatalog } from '../shell/catalog.js';
import { request, useAnswer } from '../shell/requests.js';
import type { Search } from './search.js';

function SavedList({ revision, onDelete }: { revision: number; onDelete: (name: string) => void }) {
  const catalog = useCatalog();
  const { answer, failure } = useAnswer<{ searches: Required<SavedSearch>[] }>(catalog.api('/searches'), revision);
  return (
    <>
      <FailureNotice failure={failure} />
      {answer?.searches.length === 0 && <p class="lead muted">No searches have been saved yet.</p>}
      {answer?.searches.map(({ name, query, sort, columns }) => {
        const view = columns.length > 0 ? 'table' : undefined;
        return (
          <div key={name} class="saved">
            <a class="item" href={catalog.page('', { q: query, sort: sort.join(), view, columns: columns.join() })}>
              {name} <code class="muted">{query}</code>
            </a>
            {catalog.canWrite && <IconButton icon="trash" label={`Delete ${name}`} onClick={() => onDelete(name)} />}
          </div>
        );
      })}
    </>
  );
}

export function SavedSearches({ search }: { search: Search }) {
  const catalog = useCatalog();
  const [saving, setSaving] = useState(false);
  const [doomed, setDoomed] = useState<string>();
  const [revision, setRevision] = useState(0);
  const done = (message: string) => {
    setRevision(revision + 1);
    toast(message);
  };
  const save = async (form: FormData) => {
    const columns = search.isTable ? search.columns.map(({ path }) => path) : [];
    const saved = { name: form.get('name'), query: search.query, sort: search.get('sort')?.split(','), columns };
    await request('POST', catalog.api('/searches'), saved);
    done('The search is saved.');
  };
  const remove = async () => {
    await request('DELETE', catalog.api('/searches', { name: doomed }));
    done('The search is deleted.');
  };
  return (
    <>
      <Menu label="Saved searches" icon="bookmark">
        <SavedList revision={revision} onDelete={setDoomed} />
        {catalog.canWrite && (
          <button type="button" class="item quiet" onClick={() => setSaving(true)}>
            <Icon name="plus" /> Save this search…
          </button>
        )}
      </Menu>
      {saving && (
        <Dialog title="Save this search" action="Save" onSubmit={save} onClose={() => setSaving(false)}>
          <code>{search.query || '*'}</code>
          {search.upload && <p class="notice">The picture {search.upload.name} is not saved with it.</p>}
          <label class="stacked">
            Name
            <input name="name" type="text" required autocomplete="off" />
          </label>
          <p class="hint">It replaces a saved search of the same name.</p>
        </Dialog>
      )}
      {doomed !== undefined && (
        <Dialog
          title="Delete this saved search?"
          action="Delete"
          onSubmit={remove}
          onClose={() => setDoomed(undefined)}
        >
          <p>{doomed}</p>
        </Dialog>
      )}
    </>
  );
}
