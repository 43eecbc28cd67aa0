import type { Snapshot } from '../../../keywords/snapshot.js';
import { asUtf8 } from '../../../records/encoding.js';
import { isBlank, isHeaderAt, LINE_FEED } from '../../../records/lines.js';
import { FileComposer } from '../../../store/file-composer.js';
import type { Insertion } from './put-back.js';

/** New lines for the entry in a slot, empty to remove it; undefined leaves it as it is. */
export type Replacer = (slot: number) => Buffer | undefined;

function pastBlankLine(bytes: Uint8Array, from: number): number {
  let at = from;
  while (isBlank(bytes[at]!)) at++;
  return bytes[at] === LINE_FEED ? at + 1 : from;
}

/** The new `Stable`: every byte of the old one, but for the entries that are replaced, what is inserted, and what is appended. */
export function* rewrittenStable(
  { stable }: Snapshot,
  replace: Replacer,
  appended: Iterable<Buffer>,
  insertions: readonly Insertion[] = [],
): Generator<Uint8Array> {
  const file = new FileComposer(stable.file.lineEnd);
  let inserted = 0;
  function* insertNext() {
    for (const { lines, tight } of insertions[inserted++]!.paragraphs) {
      if (tight) file.write(lines);
      else file.append(lines);
      yield* file.take();
    }
  }
  for (const block of stable.keys.blocks()) {
    const bytes = stable.readBlock(block);
    const keep = (start: number, end?: number) =>
      file.keep(block.guessed ? asUtf8(bytes.subarray(start, end)) : bytes.subarray(start, end));
    let at = 0;
    function* keepUpTo(end: number) {
      while (
        inserted < insertions.length &&
        insertions[inserted]!.offset < block.offset + Math.min(end + 1, bytes.length)
      ) {
        const place = Math.max(at, insertions[inserted]!.offset - block.offset);
        keep(at, place);
        at = place;
        yield* insertNext();
        if (pastBlankLine(bytes, at) === at) file.write(Buffer.from('\n'));
      }
      keep(at, end);
    }
    for (let slot = block.firstSlot; slot < block.firstSlot + block.count; slot++) {
      const lines = replace(slot);
      if (!lines) continue;
      const { start, end } = stable.placeOf(slot);
      yield* keepUpTo(start);
      // A record that goes takes its blank line along, unless that is all that parts its neighbours.
      at = lines.length === 0 && file.endsInBlankLine ? pastBlankLine(bytes, end) : end;
      // Lines above a record's `%0` line would join the record before it.
      if (isHeaderAt(lines, 0)) file.write(lines);
      else file.append(lines);
    }
    yield* keepUpTo(bytes.length);
    yield* file.take();
  }
  while (inserted < insertions.length) yield* insertNext();
  for (const lines of appended) {
    file.append(lines);
    yield* file.take();
  }
  yield* file.take(true);
}
