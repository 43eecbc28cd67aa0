import { QdbError } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { Answer } from '../../query/answer.js';
import type { LinkEnd } from '../../query/context.js';
import type { RecordSet } from '../../reading/record-set.js';
import { bytesOf } from '../../reading/table-file.js';
import type { Session } from '../session.js';

/** The records of one of the owner's snapshots that the public may see. */
export interface ShownRecords {
  readonly snapshot: Snapshot;
  readonly slots: RecordSet;
  /** Equal for two of these only if they hold the same text. */
  readonly mark: string;
}

/** Runs the Schema's `Public` query in the owner's view. It throws unless the answer is whole. */
export async function askPublic(owner: LinkEnd, snapshot: Snapshot, query: string): Promise<Answer> {
  const options = { limit: Number.POSITIVE_INFINITY, suggest: false, readFiles: false };
  const answer = await Answer.to(query, owner.querySource(snapshot), options);
  // Without the relation behind it, `not Maker(Living=yes)` would hold for every record.
  if (answer.unreached.length > 0) throw new QdbError('query', answer.unreached.join(' '));
  return answer;
}

/** The query is run each time, since its answer may turn on today's date or on other relations. */
export async function shownRecords(owner: LinkEnd, snapshot: Snapshot): Promise<ShownRecords> {
  const query = snapshot.schema.definition.public;
  const slots = query === undefined ? snapshot.live : (await askPublic(owner, snapshot, query)).matches.set;
  const which = hexFingerprint(bytesOf(slots.bits));
  const { stable, survey, pending } = snapshot;
  return { snapshot, slots, mark: [stable.keys.meta.id, survey.mark, pending?.name, which].join(' ') };
}

/** Those of these records that the public does not see. With a faulty query, that is all of them. */
export function keptBack(owner: Session, ids: readonly number[]): Promise<number[]> {
  return owner.read(async (snapshot) => {
    try {
      const { slots } = await shownRecords(owner, snapshot);
      return ids.filter((id) => !slots.has(snapshot.slotOf(id) ?? snapshot.slotCount));
    } catch (error) {
      if (error instanceof QdbError) return [...ids];
      throw error;
    }
  });
}
