import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { Combination, type SetAside } from '../../records/combine/combine-records.js';
import { type Instance, parseRecord } from '../../records/parse-records.js';
import { valueKey } from '../../records/rules.js';
import { type Attribute, keyAttribute } from '../../schema/schema.js';
import { linksBetween, neighboursLinkingTo } from '../links/neighbours.js';
import { refuseFaultyLinks } from '../links/settle-links.js';
import { holdersAfter, textsOf, valuesIn } from '../links/values-after.js';
import { newlyPublic } from '../public/newly-public.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { type Revision, revisionsOf } from '../writing/by-query.js';
import type { JointWrite } from '../writing/joint-write.js';
import { refuseManyValues } from '../writing/size-limits.js';
import { write } from '../writing/write.js';
import { rewriteValues } from './rewrite-values.js';

export interface CombineReport {
  /** The values that had no place, and are comments in the record that stays. */
  readonly setAside: SetAside[];
  /** For each relation, the records whose links were moved. */
  readonly relinked: { readonly relation: string; readonly ids: number[] }[];
  /** Of a dry run, in this relation; else empty. */
  readonly revisions: Revision[];
}

/** The keys that a record had before the write. */
function keysOf({ schema, changes }: Batch, id: number, key: Attribute): string[] {
  return textsOf(valuesIn(schema, changes.snapshot.get(id)!.text), key).map((text) => valueKey(key, text));
}

function keyOf({ schema }: Batch, { link }: Attribute): Attribute | undefined {
  const key = keyAttribute(schema, link!.key);
  return typeof key === 'string' ? undefined : key;
}

function mergeLines(session: Session, batch: Batch, ids: readonly number[]): SetAside[] {
  const { schema, changes } = batch;
  const [kept, ...others] = ids as [number, ...number[]];
  const ownLinks = linksBetween(session, schema, session);
  const holders = new Map(
    ownLinks.map((link) => {
      const key = keyOf(batch, link);
      const held = key ? ids.flatMap((id) => keysOf(batch, id, key).map((value) => ({ id, value }))) : [];
      return [link, key && { key, byValue: groupBy(held, ({ value }) => value) }];
    }),
  );
  const mayLink = (link: Attribute, text: string, holder: number) => {
    const own = holders.get(link);
    return !own?.byValue.get(valueKey(own.key, text))?.some(({ id }) => id !== holder);
  };
  const combination = new Combination(schema, kept, changes.textAfter(kept), mayLink);
  for (const id of others) combination.add(id, changes.textAfter(id));
  if (!combination.readsBack) {
    const message = 'The lines of these records are indented so unevenly that they would be misread together.';
    throw new QdbError('data', `${message} Even them out with qedit first. Nothing was changed.`);
  }
  // Whatever any of them had is not new, so a mistake among it blocks nothing.
  const before = ids.flatMap((id): Instance[] => batch.open(id).entry.fields);
  const { text } = combination;
  refuseManyValues(schema, kept, text, batch.open(kept).entry.fields);
  if (text !== changes.textAfter(kept)) batch.put(kept, text, parseRecord(schema, text)!.fields, before);
  for (const id of others) changes.delete(id);
  return combination.setAside;
}

/** Gives the links to the records that go the key of the one that stays, unless that has taken over their key. */
async function moveLinks(session: Session, batch: Batch, joint: JointWrite, ids: readonly number[]) {
  const [kept, ...others] = ids as [number, ...number[]];
  const relinked: CombineReport['relinked'] = [];
  const hasKeys = batch.schema.all.some(({ unique }) => unique);
  for (const linking of hasKeys ? [session, ...(await neighboursLinkingTo(session))] : []) {
    const part = await joint.join(linking);
    const moved = new Set<number>();
    for (const link of linksBetween(linking, part.batch.schema, session)) {
      const key = keyOf(batch, link);
      const [newKey] = textsOf(valuesIn(batch.schema, batch.changes.textAfter(kept)), key);
      if (!key || newKey === undefined) continue;
      const lost = new Set(others.flatMap((id) => keysOf(batch, id, key)));
      for (const held of holdersAfter(batch.changes, key, lost).keys()) lost.delete(held);
      for (const id of new Set([...holdersAfter(part.batch.changes, link, lost, key).values()].flat())) {
        rewriteValues(part.batch, id, ({ attribute, text }) =>
          attribute === link && lost.has(valueKey(key, text)) ? newKey : text,
        );
        moved.add(id);
      }
    }
    if (moved.size === 0) continue;
    part.batch.isReported = true;
    relinked.push({ relation: linking.shownFolder, ids: [...moved].sort((a, b) => a - b) });
  }
  return relinked;
}

async function refuseDisclosure(joint: JointWrite, ids: readonly number[]): Promise<void> {
  const { session } = joint.parts[0]!;
  const [first] = await newlyPublic(joint, new Map(ids.map((id) => [id, ids[0]!])));
  if (!first) return;
  const { id, relation } = first;
  const message =
    relation === session.shownFolder && ids.includes(id)
      ? `Record ${id} is not public, but the combined record would be. Make all of them public first, or keep a record that stays private and name it first.`
      : `Record ${id} of ${relation} is not public, but would be once these are combined. Change it or its links first.`;
  throw new QdbError('data', `${message} Nothing was changed.`);
}

/**
 * Makes records one, as the last step of a write: the first stays, and takes in the others and the links to them. The
 * write should keep broken links, so that one which a record had comes along as any other old mistake does.
 */
export async function combineIn(session: Session, batch: Batch, joint: JointWrite, ids: readonly number[]) {
  if (ids.length < 2 || new Set(ids).size < ids.length) {
    throw new QdbError('usage', 'Name two or more different records. The first is the one that stays.');
  }
  for (const id of ids) {
    if (!batch.changes.recordAfter(id)) throw new QdbError('not-found', `There is no record ${id}.`);
  }
  const setAside = mergeLines(session, batch, ids);
  const relinked = await moveLinks(session, batch, joint, ids);
  await refuseFaultyLinks(joint);
  await refuseDisclosure(joint, ids);
  return { setAside, relinked };
}

export function combine(session: Session, ids: readonly number[], dryRun?: boolean): Promise<CombineReport> {
  const task = async (batch: Batch, joint: JointWrite) => ({
    ...(await combineIn(session, batch, joint, ids)),
    revisions: dryRun ? revisionsOf(batch.changes) : [],
  });
  return write(session, task, { dryRun, keepsBrokenLinks: true });
}
