import { counted } from '../../../base/text.js';
import type { LinkingRecords, Relatives, Target } from '../../api.js';
import { Icon } from '../parts/icon.js';
import { labelOf, pageOf, useCatalog } from '../shell/catalog.js';
import { withParameters } from '../shell/requests.js';
import { RecordLink } from './link-value.js';

export function Ancestors({ relatives: { ancestors } }: { relatives: Relatives }) {
  const { name } = useCatalog();
  if (ancestors.length === 0) return null;
  return (
    <nav class="ancestors" aria-label="Part of">
      <ol>
        {ancestors.map((ancestor) => (
          <li key={ancestor.id}>
            <RecordLink relation={name} to={ancestor} />
          </li>
        ))}
      </ol>
    </nav>
  );
}

/** A key such as a shelf mark tells parts of one title apart. A bare number would be taken for a count. */
const isTelling = ({ key, title }: Target) => key !== title && /\D/.test(key);

function Linking({ title, of, belowLabel }: { title: string; of: LinkingRecords; belowLabel: string }) {
  const { relation, total, records, query, below } = of;
  const search = (q: string, label: string) => (
    <a class="button quiet" href={withParameters(pageOf(relation), { q })}>
      {label} <Icon name="right" />
    </a>
  );
  return (
    <section class="linking" aria-label={title}>
      <h2>
        {title} <span class="count">{total.toLocaleString('en')}</span>
      </h2>
      {total > 0 && (
        <ul>
          {records.map((record) => (
            <li key={record.id}>
              <RecordLink relation={relation} to={record} />
              {isTelling(record) && <span class="hint"> {record.key}</span>}
            </li>
          ))}
        </ul>
      )}
      <div class="actions">
        {total > 0 && search(query, total === 1 ? 'Search for it' : `Search all ${total.toLocaleString('en')}`)}
        {below && below.total > total && search(below.query, `${counted(below.total, 'record')} ${belowLabel}`)}
      </div>
    </section>
  );
}

/** The records directly below one, and all others that link to it. */
export function LinkingLists({ relatives: { children, linkedFrom, warnings } }: { relatives: Relatives }) {
  return (
    <>
      {children && <Linking title="Directly below" of={children} belowLabel="at every level" />}
      {linkedFrom.map((one) => (
        <Linking
          key={`${one.relation} ${one.attribute}`}
          title={`${labelOf({ name: one.label })} in ${one.relation}`}
          of={one}
          belowLabel="for this and all below it"
        />
      ))}
      {warnings.map((warning) => (
        <p key={warning} class="notice">
          {warning}
        </p>
      ))}
    </>
  );
}

/** The lists in which another record links to this very one. */
export function directLinks(relatives: Relatives | undefined, name: string, id: number): LinkingRecords[] {
  return [relatives?.children ?? [], relatives?.linkedFrom ?? []]
    .flat()
    .filter(({ total, relation, records }) => total > (relation === name && records[0]?.id === id ? 1 : 0));
}

/** Why a record cannot be deleted yet. */
export function StillLinked({ lists }: { lists: readonly LinkingRecords[] }) {
  return (
    <div class="still-linked">
      <p>It cannot be deleted while other records link to it. Change these first:</p>
      <ul>
        {lists.map(({ relation, attribute, label, total, query }) => (
          <li key={`${relation} ${attribute}`}>
            <a href={withParameters(pageOf(relation), { q: query })}>
              {counted(total, 'record')} of {relation}
            </a>
            , as {labelOf({ name: label })}
          </li>
        ))}
      </ul>
    </div>
  );
}
