import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { RecordSet } from '../reading/record-set.js';
import type { Attribute } from '../schema/schema.js';
import { isWordAnywhere, phraseValues, termValues, type ValueTerm } from './plan.js';

/** What a query's sets are sets of: a relation's records, or the instances of one attribute in one segment. */
export interface Space {
  /** Never changed. */
  readonly all: RecordSet;
  /** Each segment, with the parts of the two sets that are its. */
  parts(within: RecordSet, result: RecordSet): { segment: Segment; within: RecordSet; result: RecordSet }[];
  markValues(segment: Segment, term: ValueTerm, result: RecordSet): void;
  /** Marks the members that hold an attribute's occurrences: all, or those that `isMarked` picks. */
  markOwners(
    segment: Segment,
    attribute: Attribute,
    result: RecordSet,
    isMarked?: (occurrence: number) => boolean,
  ): void;
}

function markOwnersAt(
  level: Attribute | undefined,
  segment: Segment,
  attribute: Attribute,
  result: RecordSet,
  isMarked?: (occurrence: number) => boolean,
): void {
  const steps: ArrayLike<number>[] = [];
  for (let at: Attribute | undefined = attribute; at && at !== level; at = at.parent)
    steps.push(segment.column(at).owners());
  const { occurrenceCount } = segment.column(attribute);
  for (let occurrence = 0; occurrence < occurrenceCount; occurrence++) {
    if (isMarked && !isMarked(occurrence)) continue;
    let member = occurrence;
    for (const owners of steps) member = owners[member]!;
    result.add(member);
  }
}

export function recordSpace(snapshot: Snapshot): Space {
  return {
    all: snapshot.live,
    parts: (within, result) =>
      snapshot.segments.map((segment) => ({
        segment,
        within: within.view(segment.firstSlot, segment.size),
        result: result.view(segment.firstSlot, segment.size),
      })),
    markValues(segment, { phrases, pickers }, result) {
      for (const phrase of phrases) {
        if (isWordAnywhere(snapshot.schema, phrase)) segment.markWords(phrase.words[0]!, result);
        else segment.markRecords(phraseValues(segment, phrase), result);
      }
      for (const pick of pickers) segment.markRecords(pick(segment), result);
    },
    markOwners: (...parameters) => markOwnersAt(undefined, ...parameters),
  };
}

/** The instances of `level` in those records of a segment that are live. */
export function instanceSpace(snapshot: Snapshot, segment: Segment, level: Attribute): Space {
  const all = RecordSet.empty(segment.column(level).occurrenceCount);
  const chain: ArrayLike<number>[] = [];
  for (let at: Attribute | undefined = level; at; at = at.parent) chain.push(segment.column(at).owners());
  for (let instance = 0; instance < segment.column(level).occurrenceCount; instance++) {
    let record = instance;
    for (const owners of chain) record = owners[record]!;
    if (snapshot.live.has(segment.firstSlot + record)) all.add(instance);
  }
  return {
    all,
    parts: (within, result) => [{ segment, within, result }],
    markValues(_, term, result) {
      const found = termValues(segment, term);
      for (const attribute of term.attributes) {
        const column = segment.column(attribute);
        const wanted = new Uint8Array(column.valueCount);
        for (const values of found) {
          for (const value of segment.valuesIn([attribute], values)) wanted[value - column.firstValue] = 1;
        }
        if (!wanted.includes(1)) continue;
        const values = column.values();
        markOwnersAt(level, segment, attribute, result, (occurrence) => wanted[values[occurrence]!] === 1);
      }
    },
    markOwners: (...parameters) => markOwnersAt(level, ...parameters),
  };
}
