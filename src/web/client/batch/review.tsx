import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { FailureNotice, Waiting } from '../parts/notices.js';
import { Pager, pageIn } from '../parts/pager.js';
import { useCatalog } from '../shell/catalog.js';
import { type Loaded, useAction, withParameters } from '../shell/requests.js';
import { PreviewDialog, type Proposal } from './preview-dialog.js';

// What the pages of spellings and of records entered twice share: groups of things that are probably one.

const GROUPS_A_PAGE = 20;

/** The query that an address limits the review to. */
export function amongIn({ searchParams }: URL) {
  return { q: searchParams.get('q') ?? undefined, upload: searchParams.getAll('upload') };
}

export function windowIn(address: URL) {
  return { limit: GROUPS_A_PAGE, offset: (pageIn(address) - 1) * GROUPS_A_PAGE };
}

export function withChanged(address: URL, change: Record<string, string | number | undefined>): string {
  return withParameters(address.pathname, {
    ...Object.fromEntries(address.searchParams),
    ...amongIn(address),
    page: undefined,
    ...change,
  });
}

interface PageProps {
  readonly address: URL;
  readonly title: string;
  readonly about: ComponentChildren;
  readonly loaded: Loaded<{ readonly total: number; readonly warnings: readonly string[] }>;
  /** What to say if there is no group. */
  readonly none: string;
  readonly children: ComponentChildren;
}

export function ReviewPage({ address, title, about, loaded: { answer, failure, loading }, none, children }: PageProps) {
  const catalog = useCatalog();
  const { q, upload } = amongIn(address);
  return (
    <div class="review" aria-busy={loading}>
      <h1 class="page-title">{title}</h1>
      {about}
      {q && (
        <p class="hint">
          Only among the records that <a href={catalog.page('', { q, upload })}>{q}</a> finds.{' '}
          <a href={withChanged(address, { q: undefined, upload: undefined })}>Look among all</a>
        </p>
      )}
      {loading && <Waiting />}
      <FailureNotice failure={failure} />
      {answer?.warnings[0] && <p class="notice">{answer.warnings.join('\n')}</p>}
      {answer?.total === 0 && <p class="empty">{none}</p>}
      <ul>{children}</ul>
      {answer && (
        <Pager
          page={pageIn(address)}
          pages={Math.max(1, Math.ceil(answer.total / GROUPS_A_PAGE))}
          addressOf={(page) => withChanged(address, { page })}
        />
      )}
    </div>
  );
}

interface Member<Key> {
  readonly key: Key;
  /** For those who cannot see `shown`. */
  readonly name: string;
  readonly shown: ComponentChildren;
}

interface GroupProps<Key> {
  readonly members: readonly Member<Key>[];
  readonly action: string;
  readonly note?: string | undefined;
  /** Gets the one that stays, and then those that are ticked. */
  readonly propose: (keys: Key[]) => Promise<Proposal>;
}

/** The user picks the one that stays, and unticks those that are something else. */
export function ReviewGroup<Key extends string | number>({ members, action, note, propose }: GroupProps<Key>) {
  const name = useId();
  const [kept, setKept] = useState(members[0]!.key);
  const [apart, setApart] = useState<readonly Key[]>([]);
  const [isSkipped, setSkipped] = useState(false);
  const [proposal, setProposal] = useState<Proposal>();
  const { busy, failure, run } = useAction();
  const going = members.map(({ key }) => key).filter((key) => key !== kept && !apart.includes(key));
  if (isSkipped) return null;
  return (
    <li class="entry">
      <table class="alike">
        <thead>
          <tr class="eyebrow">
            <th scope="col">Keep</th>
            <th scope="col">Join</th>
            <td />
          </tr>
        </thead>
        <tbody>
          {members.map(({ key, name: label, shown }) => (
            <tr key={key}>
              <td>
                <input
                  type="radio"
                  name={name}
                  aria-label={`Keep ${label}`}
                  checked={key === kept}
                  onChange={() => setKept(key)}
                />
              </td>
              <td>
                {key !== kept && (
                  <input
                    type="checkbox"
                    aria-label={`Join ${label}`}
                    checked={!apart.includes(key)}
                    onChange={() =>
                      setApart(apart.includes(key) ? apart.filter((one) => one !== key) : [...apart, key])
                    }
                  />
                )}
              </td>
              <td>{shown}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {note && <p class="hint">{note}</p>}
      <div class="actions">
        <button
          type="button"
          disabled={going.length === 0}
          aria-disabled={busy}
          onClick={() => run(async () => setProposal(await propose([kept, ...going])))}
        >
          {action}
        </button>
        <button type="button" class="quiet" onClick={() => setSkipped(true)}>
          Skip
        </button>
      </div>
      <FailureNotice failure={failure} />
      {proposal && <PreviewDialog proposal={proposal} onClose={() => setProposal(undefined)} />}
    </li>
  );
}
