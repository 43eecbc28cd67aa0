import type { ComponentChildren } from 'preact';
import type { Highlight } from '../../../index.js';
import { valuesAt } from '../../../records/values.js';
import type { Attribute } from '../../../schema/schema.js';
import type { ApiRecord } from '../../api.js';
import { linkAmong } from '../../link-among.js';
import { FileValue } from '../links/file-value.js';
import { LinkValue } from '../links/link-value.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';

/** Of the text before a match that would otherwise be out of sight. */
const LEAD_LENGTH = 24;

/** At most `room` characters, from where the first highlight can be seen. */
function marked(text: string, highlights: readonly Pick<Highlight, 'start' | 'end'>[], room: number) {
  const [first] = highlights;
  const lead = first && first.end > room / 2 && text.length > room / 2 ? first.start - LEAD_LENGTH : 0;
  const from = lead > 0 ? Math.min(text.indexOf(' ', lead) + 1 || lead, first!.start) : 0;
  const to = from + room;
  const pieces: ComponentChildren[] = [from > 0 && '… '];
  let at = from;
  for (const { start, end } of highlights.filter(({ start }) => start < to)) {
    pieces.push(text.slice(at, start), <mark>{text.slice(start, Math.min(end, to))}</mark>);
    at = end;
  }
  return [...pieces, text.slice(at, to), to < text.length && '…'];
}

interface Props {
  readonly record: ApiRecord;
  readonly attribute: Attribute;
  /** The most characters of one value. */
  readonly room?: number;
  readonly onlyMatches?: boolean;
  /** For a place inside a link, which can hold no other. */
  readonly plain?: boolean;
}

/** A record's values of one attribute on a line, in their format, with what the query matched marked. */
export function ShownValues({ record, attribute, room = 160, onlyMatches, plain }: Props) {
  const catalog = useCatalog();
  const values = catalog.valuesOf(record, attribute).flatMap((text, position) => {
    const own = (record.highlights ?? []).filter(
      (one) => one.attribute === attribute.path && one.position === position,
    );
    if (onlyMatches && own.length === 0) return [];
    const shown = catalog.shown(attribute, text, record.links);
    // A format or a title moves the letters, so such a value is marked as a whole.
    const value = marked(shown, shown === text || own.length === 0 ? own : [{ start: 0, end: shown.length }], room);
    const link = linkAmong(record.links, attribute, text);
    if (link && (!plain || link.id === undefined))
      return [
        <LinkValue key={position} link={link}>
          {value}
        </LinkValue>,
      ];
    if (attribute.type !== 'file' || plain) return [value];
    return [
      <FileValue key={position} record={record} path={text}>
        {value}
      </FileValue>,
    ];
  });
  return <>{values.map((value, at) => [at > 0 && ', ', value])}</>;
}

/** What stands under a title: the maker and the date, or the like. */
export function Byline({ record }: { record: ApiRecord }) {
  const catalog = useCatalog();
  const title = catalog.titleParts(record);
  const attributes = catalog.caption.filter((one) => !title.includes(one) && valuesAt(record.values, one).length > 0);
  return (
    <p class="byline">
      {attributes.map((one, at) => [at > 0 && ' · ', <ShownValues key={one.path} record={record} attribute={one} />])}
    </p>
  );
}

/** A hit that matched in none of the attributes in sight would be a riddle, so it gets a line that says where. */
export function UnseenMatches({ record, seen }: { record: ApiRecord; seen: readonly Attribute[] }) {
  const matched = useCatalog().attributes(record.highlights?.map(({ attribute }) => attribute) ?? []);
  if (matched.length === 0 || matched.some((one) => seen.includes(one))) return null;
  return [...new Set(matched)].slice(0, 2).map((attribute) => (
    <p key={attribute.path} class="byline">
      {fullLabelOf(attribute)}: <ShownValues record={record} attribute={attribute} room={80} onlyMatches />
    </p>
  ));
}
