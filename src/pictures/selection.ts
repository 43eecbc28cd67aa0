import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import type { Attribute } from '../schema/schema.js';
import type { PicturePlace } from './picture-match.js';
import { picturesOf, type Source } from './record-pictures.js';
import type { KeyedTable } from './tables/keyed-table.js';
import { allEntries, LACKING, type LaterPages, type Links, UNLINKED } from './tables/links.js';
import type { PictureTables } from './tables/picture-tables.js';

type Segment = Snapshot['segments'][number];

/** The pictures that some records have in some attributes. */
export interface Scope {
  readonly snapshot: Snapshot;
  readonly attributes: readonly Attribute[];
  readonly records: RecordSet;
}

/** Some of the pictures of one attribute in one segment: their first pages, or else the later ones. */
export interface Selection {
  readonly snapshot: Snapshot;
  readonly segment: Segment;
  readonly attribute: Attribute;
  readonly links: Links;
  /** Ascending. */
  readonly entries: Uint32Array;
  /** Set where the entries are later pages. */
  readonly later?: LaterPages;
}

export function linksName(segment: Segment, attribute: Attribute): string {
  return `${segment.name}.${attribute.index}`;
}

/** Each selection of first pages is followed by that of the later ones, if analysis has found any. */
export function select(tables: PictureTables, scope: Scope): Selection[] {
  return selectFirstPages(tables, scope).flatMap((selection) => [selection, ...laterPagesOf(selection)]);
}

/** The further pages of the selected files, as one selection or none. It keeps whatever else `selection` holds. */
export function laterPagesOf<Selected extends Selection>(selection: Selected): Selected[] {
  const later = selection.links.laterPages;
  if (!later) return [];
  let entries = allEntries(later.files.length);
  if (selection.entries.length < selection.links.records.length) {
    const selected = new Set(selection.entries);
    entries = entries.filter((page) => selected.has(later.files[page]!));
  }
  return entries.length > 0 ? [{ ...selection, links: later.links, entries, later }] : [];
}

export function selectFirstPages(tables: PictureTables, { snapshot, attributes, records }: Scope): Selection[] {
  return snapshot.segments.flatMap((segment) => {
    const allowed = records.view(segment.firstSlot, segment.size);
    const count = allowed.count();
    if (count === 0) return [];
    return attributes.flatMap((attribute) => {
      const links = tables.links(linksName(segment, attribute), () => segment.column(attribute).records());
      const entries = count === segment.size ? allEntries(links.records.length) : entriesIn(links, allowed);
      return entries.length > 0 ? [{ snapshot, segment, attribute, links, entries }] : [];
    });
  });
}

function entriesIn({ records: owners, isOneEach }: Links, allowed: RecordSet): Uint32Array {
  if (isOneEach) {
    const slots = allowed.slots();
    return slots.subarray(0, slots.findLastIndex((slot) => slot < owners.length) + 1);
  }
  const entries = new Uint32Array(owners.length);
  let count = 0;
  for (let entry = 0; entry < owners.length; entry++) if (allowed.has(owners[entry]!)) entries[count++] = entry;
  return entries.subarray(0, count);
}

export function countEntries(selections: readonly Selection[]): number {
  return selections.reduce((sum, { entries }) => sum + entries.length, 0);
}

/** The numbers at some places, which are ascending. With every place, it is no copy. */
export function pick<Numbers extends Uint32Array | Float32Array>(numbers: Numbers, places: Uint32Array): Numbers {
  if (places.length === numbers.length) return numbers;
  const picked = numbers instanceof Uint32Array ? new Uint32Array(places.length) : new Float32Array(places.length);
  for (let at = 0; at < places.length; at++) picked[at] = numbers[places[at]!]!;
  return picked as Numbers;
}

/** Those of the pictures that have a row in every table; undefined if that is not yet known of them all. */
export function narrowToLinked(selection: Selection, tables: readonly KeyedTable[]): Selection | undefined {
  let { entries } = selection;
  for (const table of tables) {
    const column = selection.links.column(table);
    if (column.isComplete) continue;
    const { links } = column;
    const least = leastLink(links, entries);
    column.isComplete = least > LACKING && entries.length === links.length;
    if (least === UNLINKED) return undefined;
    if (least === LACKING) entries = entries.filter((entry) => links[entry] !== LACKING);
  }
  return { ...selection, entries };
}

function leastLink(links: Uint32Array, entries: Uint32Array): number {
  let least = LACKING + 1;
  for (let at = 0; at < entries.length; at++) if (links[entries[at]!]! < least) least = links[entries[at]!]!;
  return least;
}

export function slotAt({ segment, links }: Selection, entry: number): number {
  return segment.firstSlot + links.records[entry]!;
}

export function idAt(selection: Selection, entry: number): number {
  return selection.snapshot.idOf(slotAt(selection, entry));
}

/** An entry's place among its record's values of the attribute. */
export function positionAt({ links, later }: Selection, entry: number): number {
  const [{ records }, value] = later ? [later.firsts, later.files[entry]!] : [links, entry];
  let first = value;
  while (first > 0 && records[first - 1] === records[value]) first--;
  return value - first;
}

/** From 1; undefined for a file of one page. */
export function pageAt({ links, later }: Selection, entry: number): number | undefined {
  return later?.numbers[entry] ?? (links.pageCount(entry) > 1 ? 1 : undefined);
}

export function placeAt(selection: Selection, entry: number): PicturePlace {
  return { attribute: selection.attribute, position: positionAt(selection, entry), page: pageAt(selection, entry) };
}

export function textAt({ segment, attribute, later }: Selection, entry: number): string {
  const column = segment.column(attribute);
  return column.text(column.values()[later?.files[entry] ?? entry]!);
}

/** Undefined for a region that is mistyped or has no image. */
export function sourceAt(selection: Selection, entry: number): Source | undefined {
  const { snapshot, attribute } = selection;
  if (attribute.type === 'image') return { image: textAt(selection, entry), page: selection.later?.numbers[entry] };
  const { values } = snapshot.read(slotAt(selection, entry));
  return picturesOf(snapshot.schema, values, [attribute])[positionAt(selection, entry)]?.source;
}
