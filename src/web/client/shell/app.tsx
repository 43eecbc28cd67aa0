import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Description, Overview } from '../../api.js';
import { BrowsePage } from '../browse/browse-page.js';
import { UndoOffer } from '../history/undo-offer.js';
import { lazy } from '../parts/lazy.js';
import { FailurePage, Toasts } from '../parts/notices.js';
import { SearchByDrop } from '../tools/given-picture.js';
import { apiOf, Catalog, CatalogContext } from './catalog.js';
import { Header } from './header.js';
import { HomePage } from './home-page.js';
import { useAnswer } from './requests.js';
import { useAddress } from './router.js';

const DuplicatesPage = lazy(async () => (await import('../browse/duplicates-page.js')).DuplicatesPage);
const PhotographsPage = lazy(async () => (await import('../edit/photographs-page.js')).PhotographsPage);
const EditPage = lazy(async () => (await import('../edit/edit-page.js')).EditPage);
const DeletedPage = lazy(async () => (await import('../history/deleted-page.js')).DeletedPage);
const HistoryPage = lazy(async () => (await import('../history/history-pages.js')).HistoryPage);
const RecordHistoryPage = lazy(async () => (await import('../history/history-pages.js')).RecordHistoryPage);
const RecordPage = lazy(async () => (await import('../record/record-page.js')).RecordPage);
const SpellingsPage = lazy(async () => (await import('../batch/spellings-page.js')).SpellingsPage);
const EnteredTwicePage = lazy(async () => (await import('../batch/entered-twice-page.js')).EnteredTwicePage);

function Page({ address, path: [page, action] }: { address: URL; path: readonly string[] }) {
  if (page === undefined) return <BrowsePage address={address} />;
  if (page === 'duplicates') return <DuplicatesPage address={address} />;
  if (page === 'spellings') return <SpellingsPage address={address} />;
  if (page === 'entered-twice') return <EnteredTwicePage address={address} />;
  if (page === 'history') return <HistoryPage key={address.searchParams.get('operation')} address={address} />;
  if (page === 'deleted') return <DeletedPage address={address} />;
  if (page === 'new') return <EditPage key="new" address={address} />;
  if (page === 'photographs') return <PhotographsPage address={address} />;
  if (!/^\d+$/.test(page)) return <FailurePage failure={{ code: 'not-found', message: 'There is no such page.' }} />;
  const id = Number(page);
  if (action === 'history') return <RecordHistoryPage key={page} id={id} address={address} />;
  if (action) return <EditPage key={page} id={id} address={address} />;
  return (
    <>
      <SearchByDrop address={address} />
      <RecordPage key={page} id={id} address={address} />
    </>
  );
}

export function App() {
  const address = useAddress();
  const [name, ...path] = address.pathname.split('/').filter(Boolean).map(decodeURIComponent);
  const [unlockings, setUnlockings] = useState(0);
  const overview = useAnswer<Overview>('/api/relations', unlockings);
  // Asked again at each step, since the Schema may have been edited.
  const step = useMemo(() => ({}), [address, unlockings]);
  const described = useAnswer<Description>(name && apiOf(name), step);
  const latest = useRef<Description | undefined>(undefined);
  // A page that is up stays up, with what has been typed into it.
  latest.current = [described.answer, latest.current].find((description) => description?.name === name);
  const description = overview.answer && latest.current;
  const canWrite = overview.answer?.writing === 'allowed';
  const history = overview.answer?.history ?? 'forbidden';
  const catalog = useMemo(
    () => description && new Catalog(description, canWrite, history),
    [JSON.stringify(description), canWrite, history],
  );

  const main = useRef<HTMLElement>(null);
  const firstPath = useRef<string | undefined>(address.pathname);
  useEffect(() => {
    // As after loading a page, the keyboard starts at its top.
    if (firstPath.current !== address.pathname) {
      firstPath.current = undefined;
      main.current?.focus({ preventScroll: true });
    }
  }, [address.pathname]);

  const failure = overview.failure ?? described.failure;
  return (
    <CatalogContext.Provider value={catalog}>
      <a class="skip" href="#main">
        Skip to the content
      </a>
      <Header
        overview={overview.answer}
        catalog={catalog}
        page={path[0]}
        onUnlock={() => setUnlockings(unlockings + 1)}
      />
      <main id="main" ref={main} tabIndex={-1}>
        {catalog && <UndoOffer address={address} />}
        {catalog && <Page key={name} address={address} path={path} />}
        {!catalog && failure && <FailurePage failure={failure} />}
        {!name && overview.answer && <HomePage key={unlockings} names={overview.answer.relations} />}
      </main>
      <Toasts />
    </CatalogContext.Provider>
  );
}
