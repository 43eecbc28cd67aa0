import type { Overview } from '../../api.js';
import { Icon, IconButton } from '../parts/icon.js';
import { type Catalog, pageOf } from './catalog.js';
import { useFolderDrop } from './folder-drop.js';
import { Locking } from './locking.js';
import { hrefOf } from './router.js';
import { switchTheme } from './theme.js';

interface Props {
  readonly overview: Overview | undefined;
  readonly catalog: Catalog | undefined;
  readonly page: string | undefined;
  readonly onUnlock: () => void;
}

export function Header({ overview, catalog, page, onUnlock }: Props) {
  useFolderDrop(catalog);
  const current = (own: string | undefined) => (page === own ? 'page' : undefined);
  return (
    <header class="masthead">
      <div class="brand">
        {catalog?.isPublished && (
          <a class="up" href="../">
            Home
          </a>
        )}
        {!catalog?.isPublished && (!catalog || overview?.relations.length !== 1) && (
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
        <Locking overview={overview} catalog={catalog} onUnlock={onUnlock} />
        <IconButton icon="contrast" label="Switch between light and dark" onClick={switchTheme} />
      </nav>
    </header>
  );
}
