import { counted } from '../../../base/text.js';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import type { EnteredTwice } from '../../batch-api.js';
import { AttributeChooser } from '../parts/attribute-chooser.js';
import { Menu } from '../parts/menu.js';
import { KeptBackMark } from '../parts/private-mark.js';
import { ShownValues } from '../parts/shown-values.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { go, useTitle } from '../shell/router.js';
import { propose } from './preview-dialog.js';
import { amongIn, ReviewGroup, ReviewPage, windowIn, withChanged } from './review.js';

/** A record by its title, with the values in which it differs from the others of its group. */
function Candidate({ record, differing }: { record: ApiRecord; differing: readonly Attribute[] }) {
  const catalog = useCatalog();
  const picture = catalog.pictureOf(record);
  return (
    <div class="candidate">
      {picture && <Thumbnail source={picture} size="small" />}
      <div>
        <a href={catalog.page(`/${record.id}`)} dir="auto">
          {catalog.titleOf(record)}
        </a>{' '}
        <span class="count">no. {record.id}</span>
        <KeptBackMark record={record} />
        {differing
          .filter((attribute) => catalog.valuesOf(record, attribute).length > 0)
          .map((attribute) => (
            <p key={attribute.path} class="hint">
              {fullLabelOf(attribute)}: <ShownValues record={record} attribute={attribute} room={120} />
            </p>
          ))}
      </div>
    </div>
  );
}

export function EnteredTwicePage({ address }: { address: URL }) {
  const catalog = useCatalog();
  useTitle('Entered twice', catalog.name);
  const comparable = catalog.texts.filter(({ excluded }) => !excluded);
  const usual = catalog.caption.filter((one) => comparable.includes(one) && !one.unique);
  const named = address.searchParams.get('by');
  const by = named === null ? usual : catalog.attributes(named.split(','));
  const url = catalog.api('/entered-twice', {
    by: by.map(({ path }) => path),
    ...amongIn(address),
    ...windowIn(address),
  });
  const loaded = useAnswer<EnteredTwice>(by.length > 0 ? url : undefined, address);
  const { answer } = loaded;
  const about = (
    <div class="review-about">
      <p class="muted">
        {by.length === 0
          ? 'Choose the values by which to compare the records.'
          : `${answer?.total ? `${counted(answer.total, 'group')} of records` : 'Records'} that are alike in ${by.map(fullLabelOf).join(', ')}. Under each is what sets it apart.`}
      </p>
      <Menu label="Compare by" icon="columns">
        <AttributeChooser
          legend="Compare by"
          among={comparable}
          chosen={by}
          onChange={(paths) => go(withChanged(address, { by: paths.join() || ',' }), { replace: true, scroll: false })}
        />
      </Menu>
    </div>
  );
  return (
    <ReviewPage {...{ address, about, loaded }} title="Entered twice" none="No two records are alike in these values.">
      {answer?.groups.map(({ size, records }) => {
        const textsOf = (one: Attribute) => records.map((record) => JSON.stringify(catalog.valuesOf(record, one)));
        const differing = catalog.texts.filter((one) => new Set(textsOf(one)).size > 1);
        return (
          records.length > 1 && (
            <ReviewGroup
              key={records.map(({ id }) => id).join()}
              action="Combine"
              note={
                size > records.length
                  ? `These are the first ${records.length} of ${counted(size, 'record')}.`
                  : undefined
              }
              members={records.map((record) => ({
                key: record.id,
                name: `record ${record.id}`,
                shown: <Candidate record={record} differing={differing} />,
              }))}
              propose={(ids) => propose(catalog, { combine: ids })}
            />
          )
        );
      })}
    </ReviewPage>
  );
}
