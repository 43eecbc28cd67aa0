import { type Attribute, isNumeric } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import { SelectBox } from '../batch/selection.js';
import { Distance } from '../parts/distance.js';
import { Icon } from '../parts/icon.js';
import { KeptBackMark, PrivateMark } from '../parts/private-mark.js';
import { ShownValues, UnseenMatches } from '../parts/shown-values.js';
import { Thumbnail } from '../parts/thumbnail.js';
import { recordPage } from '../record/place.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import type { Search } from './search.js';
import { sortText } from './sort.js';

const alignment = (attribute: Attribute) => (isNumeric(attribute) ? 'number' : undefined);

function Heading({ search, attribute }: { search: Search; attribute: Attribute }) {
  const { path } = attribute;
  const { sort } = search;
  const at = sort.findIndex(({ name }) => name === path);
  const direction = at < 0 ? undefined : sort[at]!.descends ? 'descending' : 'ascending';
  // A column that is sorted by turns round, and keeps its rank among the others.
  const own = { name: path, descends: direction === 'ascending' };
  return (
    <th scope="col" class={alignment(attribute)} aria-sort={direction}>
      <a href={search.with({ sort: sortText(at < 0 ? [own] : sort.with(at, own)) })} data-stay>
        {fullLabelOf(attribute)}
        {direction && <Icon name={direction === 'ascending' ? 'up' : 'down'} />}
        {direction && sort.length > 1 && <span aria-hidden="true">{at + 1}</span>}
      </a>
      <PrivateMark attribute={attribute} alone />
    </th>
  );
}

export function Table({ search, records }: { search: Search; records: readonly ApiRecord[] }) {
  const catalog = useCatalog();
  const ranked = records.some(({ distance }) => distance !== undefined);
  const titled = search.columns[0] === catalog.caption[0];
  return (
    <div class="scroller">
      <table class="records">
        <thead>
          <tr>
            <th scope="col">No.</th>
            {catalog.hasPictures && <th scope="col">Picture</th>}
            {search.columns.map((attribute) => (
              <Heading key={attribute.path} search={search} attribute={attribute} />
            ))}
            {ranked && (
              <th scope="col" class="number">
                Distance
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {records.map((record) => {
            const page = recordPage(catalog, record);
            return (
              <tr key={record.id}>
                <th scope="row">
                  <SelectBox record={record} />
                  <a href={page}>{record.id}</a>
                  <KeptBackMark record={record} />
                </th>
                {catalog.hasPictures && (
                  <td class="picture">
                    <Thumbnail source={catalog.pictureOf(record, record.picture, record.page)} size="small" />
                  </td>
                )}
                {search.columns.map((attribute, at) => {
                  const isTitle = titled && at === 0 && Object.hasOwn(record.values, attribute.name);
                  const values = <ShownValues record={record} attribute={attribute} plain={isTitle} />;
                  return (
                    <td key={attribute.path} class={isTitle ? 'title' : alignment(attribute)}>
                      <div class="cell">{isTitle ? <a href={page}>{values}</a> : values}</div>
                      {at === 0 && <UnseenMatches record={record} seen={search.columns} />}
                    </td>
                  );
                })}
                {ranked && (
                  <td class="number">{record.distance !== undefined && <Distance value={record.distance} />}</td>
                )}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
