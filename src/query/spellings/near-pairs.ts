import type { Wording } from './wording.js';

/** More texts than this that differ in one place are a series of codes, and each is compared only with so many. */
const MOST_ALIKE = 40;
/** A longer value is prose, in which no slip is looked for. */
const LONGEST = 400;
const FACTOR = 0x01000193;
const MIXERS = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35];

function hashOf(text: string, start = 0): number {
  let hash = start;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, FACTOR) + text.charCodeAt(at)) | 0;
  return hash;
}

/** For each wording in turn, the hashes of its forms and of all that one letter less makes of them. */
function shortenedHashes(wordings: readonly Wording[]): { hashes: Int32Array; ends: Uint32Array } {
  const hashes = new Int32Array(wordings.reduce((sum, { forms }) => sum + forms.length * (forms[0]!.length + 1), 0));
  const ends = new Uint32Array(wordings.length);
  const starts = new Int32Array(LONGEST + 1);
  let used = 0;
  for (const [owner, { numbers, forms }] of wordings.entries()) {
    starts[0] = hashOf(numbers, 1);
    for (const form of forms[0]!.length > LONGEST ? [] : forms) {
      for (let at = 0; at < form.length; at++) starts[at + 1] = Math.imul(starts[at]!, FACTOR) + form.charCodeAt(at);
      hashes[used++] = starts[form.length]!;
      // The hash of what follows a letter grows from the end, and is added to that of what goes before it.
      for (let at = form.length - 1, rest = 0, power = 1; at >= 0; at--) {
        hashes[used++] = Math.imul(starts[at]!, power) + rest;
        rest = (rest + Math.imul(form.charCodeAt(at), power)) | 0;
        power = Math.imul(power, FACTOR);
        if (form.charCodeAt(at) === form.charCodeAt(at + 1)) used--;
      }
    }
    ends[owner] = used;
  }
  return { hashes: hashes.subarray(0, used), ends };
}

/**
 * Drops most of the places whose hash occurs only once. Its bits stay in the processor's cache, as a whole table would
 * not. Another `mixer` drops others.
 */
function recurring(hashes: Int32Array, places: Uint32Array, mixer: number): Uint32Array {
  const shift = 32 - Math.min(30, Math.ceil(Math.log2(places.length + 16)) + 2);
  const marks = new Int32Array(2 ** (28 - shift));
  for (let at = 0; at < places.length; at++) {
    const bit = Math.imul(hashes[places[at]!]!, mixer) >>> shift;
    const once = 1 << ((bit & 15) * 2);
    marks[bit >>> 4]! |= once | ((marks[bit >>> 4]! & once) << 1);
  }
  let kept = 0;
  for (let at = 0; at < places.length; at++) {
    const bit = Math.imul(hashes[places[at]!]!, mixer) >>> shift;
    places[kept] = places[at]!;
    kept += (marks[bit >>> 4]! >>> ((bit & 15) * 2 + 1)) & 1;
  }
  return places.subarray(0, kept);
}

/**
 * Offers each pair that may be one slip apart, some more than once. Two such texts are the same once each has lost at
 * most a letter, so they meet in a hash table, and no text is compared with all the others.
 */
export function eachNearPair(wordings: readonly Wording[], offer: (a: number, b: number) => void): void {
  const { hashes, ends } = shortenedHashes(wordings);
  let places: Uint32Array = new Uint32Array(hashes.length);
  for (let at = 0; at < places.length; at++) places[at] = at;
  for (const mixer of MIXERS) places = recurring(hashes, places, mixer);
  const holders = new Map<number, number | number[]>();
  let owner = 0;
  for (const at of places) {
    const hash = hashes[at]!;
    while (ends[owner]! <= at) owner++;
    const earlier = holders.get(hash);
    const others = typeof earlier === 'number' ? [earlier] : earlier;
    for (const other of others ?? []) if (other !== owner) offer(other, owner);
    holders.set(hash, others ? [...others.slice(1 - MOST_ALIKE), owner] : owner);
  }
}
