import { Icon } from '../parts/icon.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import type { Search } from './search.js';
import { type SortKey, sortText } from './sort.js';

type Choice = readonly [name: string, label: string];

interface KeyProps {
  readonly search: Search;
  readonly keys: readonly SortKey[];
  /** Which of the keys it sets. */
  readonly at: number;
  readonly label: string;
  readonly reversal: string;
  readonly choices: readonly Choice[];
}

function KeyChooser({ search, keys, at, label, reversal, choices }: KeyProps) {
  const key = keys[at];
  const all = key && !choices.some(([name]) => name === key.name) ? [...choices, [key.name, key.name]] : choices;
  const choose = (name: string) => {
    const later = name === '' || name === '_id' ? [] : keys.slice(at + 1).filter((other) => other.name !== name);
    search.go({ sort: sortText([...keys.slice(0, at), ...(name ? [{ name, descends: false }] : []), ...later]) });
  };
  return (
    <div class="sorting">
      <select aria-label={label} value={key?.name ?? ''} onChange={(event) => choose(event.currentTarget.value)}>
        {all.map(([name, text]) => (
          <option key={name} value={name}>
            {text}
          </option>
        ))}
      </select>
      {key && key.name !== 'relevance' && (
        <a
          class="button quiet icon"
          href={search.with({ sort: sortText(keys.with(at, { ...key, descends: !key.descends })) })}
          aria-label={reversal}
          data-stay
        >
          <Icon name={key.descends ? 'descending' : 'ascending'} />
        </a>
      )}
    </div>
  );
}

/** The order, and where that is by an attribute, a second one among equals. */
export function SortChooser({ search, ranked }: { search: Search; ranked: boolean }) {
  const { texts, linkedTexts } = useCatalog();
  const usual = ranked ? [] : [{ name: search.isByRelevance ? 'relevance' : '_id', descends: false }];
  const keys = search.sort.length > 0 ? search.sort : usual;
  const attributes = [...texts, ...linkedTexts].map((one): Choice => [one.path, fullLabelOf(one)]);
  const hasRelevance = search.isByRelevance || keys[0]?.name === 'relevance';
  const first: Choice[] = [
    ...(ranked ? [['', 'Nearest first'] as const] : []),
    ...(hasRelevance ? [['relevance', 'Best match'] as const] : []),
    ['_id', 'Record number'],
    ...attributes,
  ];
  const second: Choice[] = [['', 'Then by…'], ...attributes.filter(([name]) => name !== keys[0]?.name)];
  const hasSecond = keys.length > 1 || attributes.some(([name]) => name === keys[0]?.name);
  return (
    <>
      <KeyChooser {...{ search, keys }} at={0} label="Sort by" reversal="Reverse the order" choices={first} />
      {hasSecond && (
        <KeyChooser {...{ search, keys }} at={1} label="Then by" reversal="Reverse the second order" choices={second} />
      )}
    </>
  );
}
