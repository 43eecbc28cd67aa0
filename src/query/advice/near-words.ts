import { compareKeys } from '../../base/compare-keys.js';
import { editDistance } from '../../base/spelling.js';
import { exactWord, type WordPattern } from '../../keywords/dictionary.js';
import type { Segment } from '../../keywords/segment.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { Attribute } from '../../schema/schema.js';
import { readingsOf } from '../../schema/words.js';
import { liveHolders } from '../live-holders.js';
import { phraseValues } from '../plan.js';

/** From this length on, a word may be two edits away; a shorter one would then be near to anything. */
const LONG_WORD = 5;

/** A bit for each letter. An edit changes at most two, which rules most words out at little cost. */
function letterBits(word: string): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) bits |= 1 << (word.charCodeAt(at) & 31);
  return bits;
}

function differInAtMost(most: number, a: number, b: number): boolean {
  let rest = a ^ b;
  for (let count = 0; count < most; count++) rest &= rest - 1;
  return rest === 0;
}

function vocabularyOf(segment: Segment): { words: string[]; bits: Int32Array } {
  return segment.memo('vocabulary', () => {
    const words = segment.dictionary.wordsWithoutDigits();
    return { words, bits: Int32Array.from(words, letterBits) };
  });
}

/** Whether some live record has a word in these attributes. It stops at the first. */
export function isUsed({ segments, live }: Snapshot, attributes: readonly Attribute[], word: WordPattern): boolean {
  return segments.some((segment) =>
    phraseValues(segment, { attributes, words: [word] }).some((value) =>
      segment.recordsOf(value).some((record: number) => live.has(segment.firstSlot + record)),
    ),
  );
}

/** How many live records have a word in these attributes, and the text of one of their values. */
function usesOf(snapshot: Snapshot, attributes: readonly Attribute[], word: WordPattern) {
  const slots = new Set<number>();
  let example: { attribute: Attribute; text: string } | undefined;
  for (const segment of snapshot.segments) {
    for (const value of phraseValues(segment, { attributes, words: [word] })) {
      for (const slot of liveHolders(snapshot, segment, value)) slots.add(slot);
      if (example || slots.size === 0) continue;
      const column = attributes.map((one) => segment.column(one)).findLast(({ firstValue }) => firstValue <= value)!;
      example = { attribute: column.attribute, text: column.text(value - column.firstValue) };
    }
  }
  return example && { count: slots.size, ...example };
}

/** Of the words that live records have in these attributes, those with the fewest edits, the commoner first. */
export function nearestWords(
  searched: readonly { snapshot: Snapshot; attributes: readonly Attribute[] }[],
  typed: string,
) {
  const most = typed.length >= LONG_WORD ? 2 : 1;
  const own = letterBits(typed);
  const byEdits = Array.from({ length: most + 1 }, () => new Set<string>());
  for (const { words, bits } of searched.flatMap(({ snapshot }) => snapshot.segments.map(vocabularyOf))) {
    for (let at = 0; at < words.length; at++) {
      if (differInAtMost(2 * most, own, bits[at]!)) byEdits[editDistance(typed, words[at]!, most)]?.add(words[at]!);
    }
  }
  for (const words of byEdits.slice(1)) {
    const used = [...words].flatMap((word) => {
      const all = searched.flatMap(({ snapshot, attributes }) => usesOf(snapshot, attributes, exactWord(word)) ?? []);
      const [uses] = all.sort((a, b) => b.count - a.count);
      if (!uses) return [];
      // People know a word by its accents, which the index does not keep.
      const span = readingsOf(uses.text, uses.attribute.separators)
        .flat()
        .find((one) => one.word === word);
      return { word: span ? uses.text.slice(span.start, span.end).trim().toLowerCase() : word, count: uses.count };
    });
    if (used.length > 0) return used.sort((a, b) => b.count - a.count || compareKeys(a.word, b.word));
  }
  return [];
}
