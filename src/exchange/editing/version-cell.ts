// The cell by which a row of a sheet for editing remembers what it held. See "The version cell" in the manual.
import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { checksum } from '../../base/hashing.js';
import { identify } from '../../records/identity.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { nameKey } from '../../schema/schema.js';
import { mapped, type Nested } from '../tabular/cells.js';

/** What one attribute held when the row was written. */
export interface ExportedCell {
  /** The `tagOf` its heading. */
  readonly tag: string;
  /** Whether the sheet got a column for it. The others help to recognise the record and the instances of its groups. */
  readonly isShown: boolean;
  /** The `hashOf` each value. */
  readonly hashes: Nested;
  /** The value itself, if it is one that a spreadsheet may respell. */
  readonly text?: string | undefined;
}

export interface RowVersion {
  readonly id: number;
  /** The lowest number that the record can be given later. It is above `id`, unless no `%0` line stated that. */
  readonly firstOpenNumber: number;
  /** The `tagOf` the relation's name. */
  readonly relation: string;
  /** The `hashOf` the record's version. */
  readonly version: string;
  /** The `identityOf` the record. */
  readonly identity: string;
  readonly cells: readonly ExportedCell[];
}

const PREFIX = 'qdb_';
/** No digits and no vowels: a spreadsheet sees no number in it, and "replace all" seldom finds its word. */
const LETTERS = 'bcdfghklmnprstvwBCDFGHKLMNPRSTVW';
const LENGTHS = { tag: 5, hash: 6 };
/** A list of hashes is written as JSON, without quotes and with these letters for its marks. */
const MARKS: Record<string, string> = { '[': 'j', ']': 'J', ',': 'x', '"': '', j: '["', J: '"]', x: '","' };
const HIDDEN = 'z';
const TEXT = 'q';

function lettersOf(number: number, length = 1): string {
  let letters = '';
  for (let rest = number; rest > 0 || letters.length < length; rest = Math.floor(rest / 32)) {
    letters = LETTERS[rest % 32] + letters;
  }
  return letters;
}

function numberOf(letters: string): number {
  return [...letters].reduce((number, letter) => number * 32 + LETTERS.indexOf(letter), 0);
}

function digest(text: string, length: number): string {
  return lettersOf(checksum(utf8Bytes(text)) % 32 ** length, length);
}

/** Blind to what a table cannot be trusted to keep: the kind of line end, outer spaces, and a formula's guard. */
export function hashOf(value: string): string {
  const plain = value
    .replace(/\r\n?/g, '\n')
    .replace(/[\0\ufeff]/g, '')
    .trim()
    .replace(/^'+(?=[=+\-@])/, '');
  return plain && digest(plain.normalize('NFC'), LENGTHS.hash);
}

export function tagOf(name: string): string {
  return digest(nameKey(name), LENGTHS.tag);
}

/** The hash of the identity that a record has in a relation that is merged by git. Empty if it has none of its own. */
export function identityOf({ id, text }: StoredRecord): string {
  const { mark } = identify(text);
  return mark?.number === id ? hashOf(mark.id) : '';
}

function formatCell({ tag, isShown, hashes, text }: ExportedCell): string {
  const list = JSON.stringify(hashes).replace(/[[\]",]/g, (mark) => MARKS[mark]!);
  const spelt = text === undefined ? '' : TEXT + Array.from(utf8Bytes(text), (byte) => lettersOf(byte, 2)).join('');
  return `${isShown ? '' : HIDDEN}${tag}${list}${spelt}`;
}

function parseCell(part: string): ExportedCell {
  const isShown = part[0] !== HIDDEN;
  const [head, spelt] = part.slice(isShown ? 0 : 1).split(TEXT) as [string, string?];
  const list = head.slice(LENGTHS.tag);
  const json = () => `"${list.replace(/[jJx]/g, (mark) => MARKS[mark]!)}"`.replaceAll('"[', '[').replaceAll(']"', ']');
  return {
    tag: head.slice(0, LENGTHS.tag),
    isShown,
    hashes: list[0] === 'j' ? (JSON.parse(json()) as Nested) : list,
    text: spelt && utf8Text(Uint8Array.from(spelt.match(/../g)!, numberOf)),
  };
}

export function hashesOf(values: Nested): Nested {
  return mapped(values, hashOf);
}

export function formatVersion({ id, firstOpenNumber, relation, version, identity, cells }: RowVersion): string {
  const body = [lettersOf(id), lettersOf(firstOpenNumber), relation, version, identity, ...cells.map(formatCell)].join(
    '_',
  );
  return `${PREFIX}${body}_${digest(body, LENGTHS.hash)}`;
}

export function looksLikeVersion(cell: string): boolean {
  return cell.slice(0, PREFIX.length).toLowerCase() === PREFIX;
}

/** Undefined if the cell is not as it was written. */
export function parseVersion(cell: string): RowVersion | undefined {
  const body = cell.slice(PREFIX.length, -LENGTHS.hash - 1);
  if (cell !== `${PREFIX}${body}_${digest(body, LENGTHS.hash)}`) return undefined;
  const [id = '', first = '', relation = '', version = '', identity = '', ...cells] = body.split('_');
  return {
    id: numberOf(id),
    firstOpenNumber: numberOf(first),
    relation,
    version,
    identity,
    cells: cells.map(parseCell),
  };
}
