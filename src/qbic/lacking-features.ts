import { valueQuery } from '../../grammar/query-builder.js';
import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import type { KeyList } from '../query/key-list.js';
import type { StoredRecord } from '../records/stored-record.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { classOf } from './classes.js';
import { lookUpAll } from './keys.js';

/** Feature data is derived, and would come back. So a record names the classes that were deleted from it, here. */
export const LACKS = 'LacksFeature';

export function lackingClasses(record: StoredRecord): string[] {
  return [record.values[LACKS] ?? []].flat() as string[];
}

export function lacksFeature(record: StoredRecord, feature: string): boolean {
  return lackingClasses(record).some((name) => name.toLowerCase() === classOf(feature).toLowerCase());
}

/** For each of these features, the records from which it was deleted. */
export async function recordsLacking(relation: Relation, features: readonly string[]): Promise<KeyList[]> {
  const lists: KeyList[] = [];
  for (const feature of relation.schema.child(undefined, LACKS) ? features : []) {
    lists.push(await relation[INTERNAL].keys(valueQuery('whole', LACKS, classOf(feature))));
  }
  return lists;
}

/** From all of these pictures, with their sub-parts, or from none if a key is not there. */
export async function deleteFeatures(
  relation: Relation,
  features: readonly string[],
  keys: readonly string[],
): Promise<void> {
  const partAt = (await lookUpAll(relation, keys)).findIndex(({ part }) => part);
  if (partAt >= 0) {
    throw new QdbError(
      'usage',
      `${quoted(keys[partAt]!)} is a sub-part, and has the features of its picture. Name that.`,
    );
  }
  if (!relation.schema.child(undefined, LACKS))
    await relation.changeSchema(`${relation.schema.text.trimEnd()}\n${LACKS}*\n`);
  await relation.transaction(async (batch) => {
    for (const { record } of await lookUpAll(relation, keys)) {
      await batch.change(record.id, { [LACKS]: [...new Set([...lackingClasses(record), ...features.map(classOf)])] });
    }
  });
}
