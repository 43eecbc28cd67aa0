import { useEffect, useState } from 'preact/hooks';
import { counted } from '../../../base/text.js';
import { LONGEST_USER, type Overview } from '../../api.js';
import { Dialog } from '../parts/dialog.js';
import { Icon } from '../parts/icon.js';
import type { Catalog } from './catalog.js';
import { hasToken, keepToken, RequestFailure, request, useAnswer } from './requests.js';
import { hrefOf, useTitle } from './router.js';

/** Setting it tells the browser's other tabs to lock too. */
const LOCKED_KEY = 'qdb-locked';

async function unlock(form: FormData): Promise<void> {
  // What a header cannot hold is no token of ours.
  keepToken(String(form.get('token')).replace(/[^!-~]/g, ''), String(form.get('user') ?? ''));
  // The token always opens the history, also on a server that is read-only.
  if ((await request<Overview>('GET', '/api/relations')).history === 'allowed') return;
  keepToken('');
  throw new RequestFailure({ code: 'refused', message: 'That is not the token of this server.' });
}

/** Forgets the token, and by loading the app anew all that it has shown. No unsaved form may hold that up. */
function lockTab(): void {
  keepToken('');
  addEventListener('beforeunload', (event) => event.stopImmediatePropagation(), { capture: true });
  document.body.replaceChildren();
  location.replace('/');
}

const draftStore = () => import('../edit/draft-store.js');

/** Drafts may hold what is private, so none outlasts it. */
async function lock(): Promise<void> {
  keepToken('');
  localStorage.setItem(LOCKED_KEY, String(Date.now()));
  await (await draftStore()).discardAllAndClose();
  // The cookie would else go on opening the owner's pictures. A server that is down cannot take it back.
  await request('POST', '/api/lock').catch(() => {});
  lockTab();
}

let showUnlocking: (isShown: boolean) => void = () => {};

export function askToUnlock(): void {
  showUnlocking(true);
}

interface Props {
  readonly overview: Overview | undefined;
  readonly catalog: Catalog | undefined;
  readonly onUnlock: () => void;
}

/** The button that unlocks or locks, and its dialogs. */
export function Locking({ overview, catalog, onUnlock }: Props) {
  const [unlocking, setUnlocking] = useState(false);
  const [atStake, setAtStake] = useState<string[]>();
  showUnlocking = setUnlocking;
  useEffect(() => addEventListener('storage', ({ key }) => key === LOCKED_KEY && hasToken() && lockTab()), []);
  const unlocksEditing = overview?.writing !== 'forbidden';
  const label = unlocksEditing ? 'Unlock editing' : 'Unlock history';
  const isLocked = overview?.writing === 'locked' || catalog?.history === 'locked';
  const askToLock = async () => {
    const titles = (await draftStore()).allDrafts().map(({ title }) => title);
    if (titles.length > 0) setAtStake(titles);
    else await lock();
  };
  return (
    <>
      {(isLocked || (overview?.history === 'allowed' && hasToken())) && (
        <button type="button" class="quiet" onClick={isLocked ? askToUnlock : askToLock}>
          <Icon name="lock" />
          <span class="wide-only">{isLocked ? label : 'Lock'}</span>
        </button>
      )}
      {unlocking && (
        <Dialog
          title={label}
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
      {atStake && (
        <Dialog
          title={`Discard ${counted(atStake.length, 'unsaved draft')}?`}
          action="Discard and lock"
          onSubmit={lock}
          onClose={() => setAtStake(undefined)}
        >
          <p>
            Locking leaves nothing in this browser for the next person to read. Drafts are listed under “Add a record”.
          </p>
          <ul>
            {atStake.map((title, at) => (
              <li key={at} dir="auto">
                {title}
              </li>
            ))}
          </ul>
        </Dialog>
      )}
    </>
  );
}

/** In place of a page that needs the right to write. */
export function LockedPage({ note }: { note?: string | undefined }) {
  const writing = useAnswer<Overview>('/api/relations').answer?.writing;
  const title = writing === 'forbidden' ? 'This catalog can only be read' : 'Editing is locked';
  useTitle(title);
  if (!writing) return null;
  return (
    <div class="empty">
      <h1>{title}</h1>
      {writing !== 'forbidden' && <p>It takes the server’s token to unlock it. {note}</p>}
      {writing === 'forbidden' ? (
        <a href={hrefOf('/')}>Go to the start</a>
      ) : (
        <button type="button" class="primary" onClick={askToUnlock}>
          Enter the token
        </button>
      )}
    </div>
  );
}
