import { Icon } from '../parts/icon.js';
import type { Query } from '../query/query.js';
import type { Search } from './search.js';

interface Props {
  readonly search: Search;
  /** With this value chosen, or no longer chosen. */
  readonly query: Query;
  readonly label: string;
  readonly isChosen: boolean;
  readonly count?: number | undefined;
  readonly isBroken?: boolean;
}

/** One value of a facet. */
export function FacetChoice({ search, query, label, isChosen, count, isBroken }: Props) {
  return (
    <a class="item" {...search.linkTo(query)} aria-current={isChosen ? 'true' : undefined} title={label}>
      {isChosen && <Icon name="close" />}
      <span class="value">{label}</span> {isBroken && <span class="broken">(broken link) </span>}
      <span class="count">{count?.toLocaleString('en')}</span>
    </a>
  );
}
