import { groupBy } from '../../base/group-by.js';
import { formatHeader } from '../format-record.js';
import { derivedId, formatIdentified, identify, type Mark } from '../identity.js';
import type { Side } from './pairing.js';
import type { Merged, MergeRules } from './rules.js';

/** A record that lost its number to one from the other side. Without `to`, the relation will give it one. */
export interface Renumbering {
  readonly side: Side;
  readonly from: number;
  readonly to: number | undefined;
}

const otherThan = (side: Side): Side => (side === 'ours' ? 'theirs' : 'ours');

function partsOf({ text, taken }: Merged) {
  if (text === undefined) return { header: taken!.header, ...taken!.identity };
  const bodyStart = text.indexOf('\n') + 1;
  return { header: text.slice(0, bodyStart), ...identify(text.slice(bodyStart)) };
}

/**
 * Gives a record the number `to` in place of `from`, which may be the same. Clones that have not seen this merge know
 * it only as `from`, which has now meant two records, so it gets a mark if it has none of its own.
 */
function settle(record: Merged, from: number, to: number | undefined, marks: boolean): void {
  const { header, mark, formerNumbers, content } = partsOf(record);
  const isOwn = [record.ours, record.theirs].some((side) => side?.ownMark && side.ownMark.id === mark?.id);
  if (to === from && (isOwn || !marks)) return;
  const id = isOwn ? mark!.id : marks ? derivedId(content, from) : undefined;
  const settled: Mark | undefined = id === undefined ? mark : { id, number: to ?? from };
  const former = [...new Set([from, ...formerNumbers])].filter((number) => number !== to);
  const first = to === from ? header : to === undefined ? '%0 V\n' : formatHeader(to);
  record.text = first + formatIdentified({ mark: settled, formerNumbers: former, content });
  record.number = to;
}

/** Where each side has given one number to a different record, moves one of them. Gives all that have moved. */
export function renumber(merged: readonly Merged[], rules: MergeRules): Renumbering[] {
  const renumbered = new Map<Merged, Renumbering>();
  const isLive = (record: Merged) => !(record.taken?.deleted ?? /^\s*%0\s+i/i.test(record.text!));
  const taken = new Set(merged.map(({ number }) => number));
  const marks = rules.marks ?? false;
  for (const [from, holders] of groupBy(merged, (record) => (isLive(record) ? record.number : undefined))) {
    const isAllOf = (side: Side) => holders.every((record) => record[side]?.number === from);
    // A number that one side alone has used twice is that side's own affair.
    if (isAllOf('ours') || isAllOf('theirs')) continue;
    // A record that one side has deleted may yet go, so it gives way to one that stays.
    const disputed = holders.find(({ base, ours, theirs }) => base && !(ours && theirs));
    const keeper = disputed ? otherThan(disputed.ours ? 'ours' : 'theirs') : rules.keeper(from);
    for (const record of holders) {
      if (record[keeper]?.number === from) {
        settle(record, from, from, marks && record[keeper].ownsNumber && !rules.hasChangeWaiting?.(record[keeper]));
        continue;
      }
      const known = record[keeper]?.number;
      const to = known !== undefined && !taken.has(known) ? known : rules.freshNumber();
      taken.add(to);
      settle(record, from, to, marks);
      renumbered.set(record, { side: otherThan(keeper), from, to });
    }
  }
  // An earlier merge on their side may have moved a record that we have.
  for (const record of merged) {
    const { ours, theirs, number } = record;
    if (!ours?.ownsNumber || ours.number === number || !isLive(record) || renumbered.has(record)) continue;
    if (theirs?.identity.formerNumbers.length || ours.identity.formerNumbers.length) {
      renumbered.set(record, { side: 'ours', from: ours.number!, to: number });
    }
  }
  return [...renumbered.values()];
}
