import { counted } from '../../../base/text.js';
import type { Spellings } from '../../batch-api.js';
import { labelAt } from '../history/wording.js';
import { useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { go, useTitle } from '../shell/router.js';
import { propose } from './preview-dialog.js';
import { amongIn, ReviewGroup, ReviewPage, windowIn, withChanged } from './review.js';

export function SpellingsPage({ address }: { address: URL }) {
  const catalog = useCatalog();
  const offered = catalog.texts.filter(({ type, excluded }) => type === 'string' && !excluded).map(({ path }) => path);
  const attribute = address.searchParams.get('attribute') ?? offered[0] ?? '';
  useTitle('Spellings', labelAt(catalog, attribute), catalog.name);
  const among = amongIn(address);
  const loaded = useAnswer<Spellings>(
    catalog.api('/spellings', { attribute, ...among, ...windowIn(address) }),
    address,
  );
  const { answer } = loaded;
  const about = (
    <>
      <label class="stacked">
        Of
        <select
          value={attribute}
          onChange={({ currentTarget }) => go(withChanged(address, { attribute: currentTarget.value }))}
        >
          {offered.map((path) => (
            <option key={path} value={path}>
              {labelAt(catalog, path)}
            </option>
          ))}
        </select>
      </label>
      <p class="muted">
        {answer?.total ? `${counted(answer.total, 'group')} of values` : 'Values'} that differ only in case, accents,
        punctuation, word order or one slip of the keys. They may still be different things.
      </p>
    </>
  );
  return (
    <ReviewPage {...{ address, about, loaded }} title="Spellings" none="No value looks like a variant of another.">
      {answer?.groups.map(({ values }) => (
        <ReviewGroup
          key={JSON.stringify(values.map(({ value }) => value))}
          action="Make them one"
          members={values.map(({ value, count }) => ({
            key: value,
            name: value,
            shown: (
              <>
                <bdi class="typed">{value}</bdi> <span class="count">{counted(count, 'record')}</span>
              </>
            ),
          }))}
          propose={(values) => propose(catalog, { respell: { attribute, values } }, { ...among, q: among.q ?? '*' })}
        />
      ))}
    </ReviewPage>
  );
}
