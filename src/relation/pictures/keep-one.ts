import { QdbError } from '../../base/errors.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { imageAttributes, pictureAttributes, picturesOf } from '../../pictures/record-pictures.js';
import type { Field } from '../../records/parse-records.js';
import { withValues } from '../../records/patch.js';
import { faultsIn, newFaults } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { combineIn } from '../cleaning/combine.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { refusal } from '../writing/refusal.js';
import { write } from '../writing/write.js';
import { noteRemoved } from './duplicate-decisions.js';

/** A picture of a record, counted from 1, in the version of the record that was seen. */
export interface SeenPicture {
  readonly id: number;
  readonly version: string;
  readonly picture: number;
}

export interface KeepOne {
  readonly keep: SeenPicture;
  readonly remove: readonly SeenPicture[];
  /** What becomes of a record that is left without a picture. `combine` makes it one with that of the kept copy. */
  readonly records: 'combine' | 'delete' | 'keep';
  /** Which of the combined records stays, with its number and its values first. By default, that of the kept copy. */
  readonly into?: number | undefined;
}

function picturesIn({ schema, changes }: Batch, id: number) {
  return picturesOf(schema, changes.snapshot.get(id)!.values, imageAttributes(schema));
}

function pathOf(batch: Batch, { id, version, picture }: SeenPicture): string {
  if (batch.changes.snapshot.get(id)?.version !== version) {
    throw new QdbError('conflict', `Record ${id} was changed or deleted meanwhile. Look at the duplicates again.`);
  }
  const path = picturesIn(batch, id)[picture - 1]?.text;
  if (path === undefined) throw new QdbError('not-found', `Record ${id} has no picture ${picture}.`);
  return path;
}

function fieldsOf(fields: readonly Field[], attribute: Attribute): Field[] {
  return fields.flatMap((field) =>
    field.attribute === attribute && field.text !== '' ? field : fieldsOf(field.fields, attribute),
  );
}

/** The regions on a picture go with it, since their pixels are not those of another copy. */
function takeOut(batch: Batch, id: number, numbers: readonly number[], recordStays: boolean): void {
  const { schema, changes } = batch;
  const pictures = picturesIn(batch, id);
  const going = pictures.filter((_, at) => numbers.includes(at + 1));
  const staying = new Set(pictures.flatMap((one) => (going.includes(one) ? [] : one.text)));
  const regionAttributes = pictureAttributes(schema).filter(({ type }) => type === 'region');
  const regions = picturesOf(schema, changes.snapshot.get(id)!.values, regionAttributes);
  const orphans = regions.filter(({ source }) =>
    going.some(({ text }) => text === source?.image && !staying.has(text)),
  );

  const before = batch.open(id);
  const removed = [...going, ...orphans].map((one) => fieldsOf(before.entry.fields, one.attribute)[one.position]!);
  changes.put(id, withValues(before.bytes, before.entry, new Map(), removed));
  if (!recordStays) return;
  const faultsOf = (fields: readonly Field[]) => faultsIn(schema, schema.attributes, fields);
  const faults = newFaults(faultsOf(before.entry.fields), faultsOf(batch.open(id).entry.fields));
  if (faults.length > 0) throw refusal(`Record ${id}`, id, faults);
}

/** Takes the other copies of a picture out of their records, in one operation. No file is deleted. */
export async function keepOne(session: Session, { keep, remove, records, into = keep.id }: KeepOne): Promise<void> {
  if (remove.length === 0 || remove.some(({ id, picture }) => id === keep.id && picture === keep.picture)) {
    throw new QdbError('usage', 'Name one or more copies to remove, other than the picture that is kept.');
  }
  let paths: string[] = [];
  /** Gives the records that have lost all their pictures. */
  const takeOutCopies = (batch: Batch): number[] => {
    paths = [keep, ...remove].map((seen) => pathOf(batch, seen));
    if (!new PathFinder(session.folder).find(paths[0]!)) {
      throw new QdbError('not-found', `${paths[0]}: no such file. Keep a copy that is there.`);
    }
    return [...new Set(remove.map(({ id }) => id))].filter((id) => {
      const numbers = [...new Set(remove.flatMap((seen) => (seen.id === id ? seen.picture : [])))];
      const isEmptied = numbers.length === picturesIn(batch, id).length;
      takeOut(batch, id, numbers, !isEmptied || records === 'keep');
      return isEmptied;
    });
  };
  await write(
    session,
    async (batch, joint) => {
      const emptied = takeOutCopies(batch);
      if (records === 'delete') for (const id of emptied) await batch.delete(id);
      const combined = records === 'combine' ? [keep.id, ...emptied] : [keep.id];
      if (!combined.includes(into)) throw new QdbError('usage', `Record ${into} is not among those to be combined.`);
      if (combined.length > 1) await combineIn(session, batch, joint, [...new Set([into, ...combined])]);
    },
    { keepsBrokenLinks: records === 'combine' },
  );
  await noteRemoved(session, paths[0]!, paths.slice(1));
}
