import { listed, QdbError } from '../../../base/errors.js';
import type { Snapshot } from '../../../keywords/snapshot.js';
import {
  type Entry,
  everyField,
  type Field,
  type Instance,
  isPresent,
  parseRecord,
} from '../../../records/parse-records.js';
import { withValues } from '../../../records/patch.js';
import { everyValue, presentIn } from '../../../records/rules.js';
import type { Schema } from '../../../schema/schema.js';
import type { Extracted } from './schemas.js';

/** One place where a record names someone. */
export interface Mention {
  /** The value or group that becomes the link. Absent where there are only blank details. */
  readonly field: Field | undefined;
  /** Empty if all is blank. */
  readonly name: string;
  readonly details: readonly Instance[];
  /** The lines beside the name that go. */
  readonly removed: readonly Field[];
}

interface MentioningRecord {
  readonly id: number;
  readonly bytes: Buffer;
  readonly entry: Entry;
  readonly mentions: readonly Mention[];
}

/** A text says why the record cannot be taken apart. */
function mentionsIn(entry: Entry, { link, name, details }: Extracted): Mention[] | string {
  const owners = name.parent ? everyField(entry.fields).filter(({ attribute }) => attribute === name.parent) : [entry];
  const mentions: Mention[] = [];
  for (const owner of owners) {
    const names = owner.fields.filter((field) => field.attribute === name && isPresent(field));
    const beside = owner.fields.filter(({ attribute }) => details.includes(attribute));
    const given = presentIn(beside);
    if (given.length > 0 && names.length === 0) return `it has ${given[0]!.attribute.path}, but no ${name.path}`;
    if (names.length > 1 && (given.length > 0 || link !== name)) return `${name.path} is given more than once`;
    if (link !== name)
      mentions.push({ field: owner as Field, name: names[0]?.text ?? '', details: given, removed: [] });
    else {
      for (const field of names) mentions.push({ field, name: field.text, details: given, removed: [] });
      if (beside.length > 0) mentions.push({ field: undefined, name: '', details: [], removed: beside });
    }
  }
  return mentions;
}

/** The records that have what is extracted, in the order of the text. At its end it throws if some cannot be taken apart. */
export function* mentioningRecords(snapshot: Snapshot, extracted: Extracted): Generator<MentioningRecord> {
  const problems: { id: number; message: string }[] = [];
  for (const slot of snapshot.live.slots()) {
    const { id, text } = snapshot.read(slot);
    const bytes = Buffer.from(text);
    const entry = parseRecord(snapshot.schema, bytes)!;
    const mentions = mentionsIn(entry, extracted);
    if (typeof mentions === 'string') problems.push({ id, message: mentions });
    else if (mentions.length > 0) yield { id, bytes, entry, mentions };
  }
  if (problems.length === 0) return;
  const lines = listed(problems.map(({ id, message }) => `Record ${id}: ${message}.`));
  throw new QdbError('data', `${lines}\nMend that first. Nothing was changed.`, { problems });
}

/** The record's text with keys in the place of names. It is read back under the new Schema, so that no other value is lost. */
export function withLinks(
  { id, bytes, entry, mentions }: MentioningRecord,
  keyOf: (mention: Mention) => string,
  after: Schema,
): string {
  const keys = new Map(
    mentions.flatMap((one): [Field, string][] => (one.field ? [[one.field, one.name && keyOf(one)]] : [])),
  );
  const removed = mentions.flatMap((mention) => mention.removed);
  const text = withValues(bytes, entry, keys, removed);
  const gone = new Set(removed);
  const expected = (fields: readonly Field[]): string[] =>
    fields.flatMap((field) => {
      const value = keys.get(field) ?? field.text;
      if (gone.has(field)) return [];
      return value ? `${field.attribute.path}: ${value}` : keys.has(field) ? [] : expected(field.fields);
    });
  const read = everyValue(parseRecord(after, text)!.fields).map((one) => `${one.attribute.path}: ${one.text}`);
  if (read.join('\n') === expected(entry.fields).join('\n')) return text;
  const message = 'its lines would be misread afterwards. Mend what "qdb check" finds there, or indent them alike';
  throw new QdbError('data', `Record ${id}: ${message}. Nothing was changed.`, { problems: [{ id, message }] });
}
