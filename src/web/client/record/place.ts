// A place in a record is one of its pictures, and perhaps a page, a region or a box of that. A hit has one, and the
// address of a record's page holds one.
import { capitalized } from '../../../base/text.js';
import type { PictureMatch } from '../../../index.js';
import { boxText, parseBox } from '../../../schema/region.js';
import type { ApiRecord } from '../../api.js';
import { type Like, recordSubject } from '../query/like.js';
import { type Catalog, fullLabelOf } from '../shell/catalog.js';

export type Place = Partial<PictureMatch>;

/** The address of a record's page, opened at a place. By default that is where the record matched. */
export function recordPage(
  catalog: Catalog,
  record: ApiRecord,
  { picture, page, region, box }: Place = record,
): string {
  const later = (number: number | undefined) => (number === 1 ? undefined : number);
  return catalog.page(`/${record.id}`, {
    picture: later(picture),
    page: later(page),
    region,
    box: box && boxText(box),
  });
}

/** An address may be older than the record. Where its picture or page is gone, the first is shown without its marks. */
export function placeIn({ searchParams }: URL, { pictures }: ApiRecord): PictureMatch {
  const [picture, page] = ['picture', 'page'].map((name) => Number(searchParams.get(name) ?? 1)) as [number, number];
  const shown = pictures[picture - 1];
  if (!shown) return { picture: 1 };
  if (!(Number.isInteger(page) && page >= 1 && page <= (shown.pages ?? 1))) return { picture };
  const [region, box] = [searchParams.get('region') ?? undefined, parseBox(searchParams.get('box') ?? '')];
  return { picture, page: shown.pages && page, region, box };
}

/** Such as `Back, page 3, “seal”`. Empty where the record has only that one picture, and all of it is meant. */
export function placeLabel(catalog: Catalog, { pictures }: ApiRecord, { picture, page, region, box }: Place): string {
  const shown = pictures[(picture ?? 0) - 1];
  if (!shown) return '';
  const [attribute] = catalog.schema.find(shown.attribute);
  const isAlone = pictures.filter((one) => one.attribute === shown.attribute).length === 1;
  const name = isAlone && attribute ? fullLabelOf(attribute) : `Picture ${picture} of ${pictures.length}`;
  const parts = [
    pictures.length > 1 && name,
    page && `page ${page}`,
    region === undefined ? box && 'a detail' : `“${region}”`,
  ];
  return capitalized(parts.filter(Boolean).join(', '));
}

/** The whole picture or page of a place, as the example of a search. */
export function likePlace({ id }: ApiRecord, { picture, page = 1 }: Place): Like {
  return { subject: recordSubject(id, picture), page };
}
