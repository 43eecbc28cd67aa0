import { useState } from 'preact/hooks';
import { LONGEST_USER, type Overview } from '../../api.js';
import { Dialog } from '../parts/dialog.js';
import { Icon, IconButton } from '../parts/icon.js';
import { type Catalog, pageOf } from './catalog.js';
import { keepToken, RequestFailure, request } from './requests.js';
import { hrefOf } from './router.js';
import { switchTheme } from './theme.js';

async function unlock(form: FormData): Promise<void> {
  // What a header cannot hold is no token of ours.
  keepToken(String(form.get('token')).replace(/[^!-~]/g, ''), String(form.get('user') ?? ''));
  // The token always opens the history, also on a server that is read-only.
  if ((await request<Overview>('GET', '/api/relations')).history === 'allowed') return;
  keepToken('');
  throw new RequestFailure({ code: 'refused', message: 'That is not the token of this server.' });
}

interface Props {
  readonly overview: Overview | undefined;
  readonly catalog: Catalog | undefined;
  readonly page: string | undefined;
  readonly onUnlock: () => void;
}

export function Header({ overview, catalog, page, onUnlock }: Props) {
  const [unlocking, setUnlocking] = useState(false);
  const current = (own: string | undefined) => (page === own ? 'page' : undefined);
  const unlocksEditing = overview?.writing === 'locked';
  const unlockLabel = unlocksEditing ? 'Unlock editing' : 'Unlock history';
  return (
    <header class="masthead">
      <div class="brand">
        {(!catalog || overview?.relations.length !== 1) && (
          <a class={catalog && 'up'} href={hrefOf('/')}>
            Catalogs
          </a>
        )}
        {catalog && (
          <a class="name" href={pageOf(catalog.name)}>
            {catalog.name}
          </a>
        )}
      </div>
      <nav aria-label="Pages">
        {catalog?.hasPictures && !catalog.isPublished && (
          <a class="button quiet" href={catalog.page('/duplicates')} aria-current={current('duplicates')}>
            <Icon name="copies" />
            <span class="wide-only">Duplicates</span>
          </a>
        )}
        {catalog?.history === 'allowed' && (
          <a class="button quiet" href={catalog.page('/history')} aria-current={current('history')}>
            <Icon name="clock" />
            <span class="wide-only">Recent changes</span>
          </a>
        )}
        {catalog?.canWrite && (
          <a class="button quiet" href={catalog.page('/new')} aria-current={current('new')}>
            <Icon name="plus" />
            <span class="wide-only">Add a record</span>
          </a>
        )}
        {(unlocksEditing || catalog?.history === 'locked') && (
          <button type="button" class="quiet" onClick={() => setUnlocking(true)}>
            <Icon name="lock" />
            <span class="wide-only">{unlockLabel}</span>
          </button>
        )}
        <IconButton icon="contrast" label="Switch between light and dark" onClick={switchTheme} />
      </nav>
      {unlocking && (
        <Dialog
          title={unlockLabel}
          action="Unlock"
          onSubmit={(form) => unlock(form).then(onUnlock)}
          onClose={() => setUnlocking(false)}
        >
          <label class="stacked">
            Token
            <input name="token" type="password" required autocomplete="current-password" />
          </label>
          {unlocksEditing && catalog?.history !== 'off' && (
            <label class="stacked">
              Your name, for the history (optional)
              <input name="user" type="text" maxLength={LONGEST_USER} autocomplete="name" />
            </label>
          )}
        </Dialog>
      )}
    </header>
  );
}
