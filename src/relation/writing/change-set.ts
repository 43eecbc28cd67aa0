import { isUtf8 } from 'node:buffer';
import type { ByteChange } from '../../history/change-frame.js';
import type { Operation, Place } from '../../history/operation.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { decodeText, plainLines } from '../../records/encoding.js';
import { formatHeader } from '../../records/format-record.js';
import { LINE_FEED } from '../../records/lines.js';
import { LazyRecord, numberedText, type StoredRecord } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
import type { Spill } from '../../store/spill.js';

interface TextChange {
  readonly before: string;
  readonly after: string;
}

/** A record's lines from `%0` on. Text is empty where there is no record: before it is added, or after it is deleted. */
export interface RecordChange extends TextChange {
  readonly id: number;
}

/** The numbers of the records in a change set, by what happens to them. */
export type ChangeSummary = Record<'added' | 'changed' | 'deleted', number[]>;

const NO_TEXT = Buffer.alloc(0);
const [CARRIAGE_RETURN, BYTE_ORDER_MARK_START] = [0x0d, 0xef];

/** Whether an entry's bytes are the record's text as they stand, as all are that qdb wrote with line feeds. */
function isPlainText(lines: Buffer, id: number): boolean {
  const header = formatHeader(id);
  for (let at = 0; at < header.length; at++) if (lines[at] !== header.charCodeAt(at)) return false;
  return (
    lines[lines.length - 1] === LINE_FEED &&
    !lines.includes(CARRIAGE_RETURN) &&
    !lines.includes(BYTE_ORDER_MARK_START) &&
    isUtf8(lines)
  );
}

/** A record's `text` in UTF-8. */
export function textInBytes(entry: Uint8Array | undefined, id: number): Buffer {
  if (!entry?.length) return NO_TEXT;
  const lines = Buffer.isBuffer(entry) ? entry : Buffer.from(entry.buffer, entry.byteOffset, entry.length);
  return isPlainText(lines, id) ? lines : Buffer.from(numberedText(plainLines(decodeText(lines)), id));
}

/**
 * All that one write does to a relation. The old texts stay in the snapshot and many new ones go to disk, so it takes
 * only a few numbers of memory for each record. It can be read until the write is saved.
 */
export class ChangeSet {
  /** Set if the write changes the Schema. */
  schema: Operation['schema'];
  /** The Schema that the new texts are written for. An undo leaves it to `settleLinks` to parse its text. */
  schemaAfter: Schema;
  /** The paragraphs that are no records, and that a change of Schema rewrites, by slot. */
  readonly paragraphs = new Map<number, TextChange>();
  /** Where the deleted records that come back stood in `Stable`. */
  readonly places = new Map<number, Place>();
  /** Those of them that a pending change has kept alive. This is the text that it replaced, which returns to `Stable`. */
  readonly replacedTexts = new Map<number, string>();
  /** For the history: the new number of each record whose text moves to another, by its old one. */
  readonly renumbered = new Map<number, number>();
  /** Set if the write is an undo or a redo. It is then recorded even if there is nothing left to change. */
  reversal: Pick<Operation, 'undoes' | 'redoes'> | undefined;
  /** The lowest number that no record has or has had, afterwards. */
  nextNumber: number;

  constructor(
    /** The relation before the write. */
    readonly snapshot: Snapshot,
    /** The text of each record that was put or deleted. Only `put` and `delete` may set one. */
    readonly newTexts: Spill,
  ) {
    this.nextNumber = snapshot.nextNumber;
    this.schemaAfter = snapshot.schema;
  }

  put(id: number, text: string | Uint8Array): void {
    this.newTexts.set(id, text);
    this.nextNumber = Math.max(this.nextNumber, id + 1);
  }

  delete(id: number): void {
    this.newTexts.set(id, '');
  }

  /** The records whose text differs afterwards, one at a time, in the order in which they were first touched. */
  *records(): Generator<RecordChange> {
    for (const { id, before, after } of this.recordsInBytes())
      yield { id, before: before.toString(), after: after.toString() };
  }

  /** The same in UTF-8, which lasts until the next `put`. */
  *recordsInBytes(): Generator<ByteChange> {
    for (const id of this.newTexts.ids()) {
      const before = textInBytes(this.#linesBefore(id), id);
      const after = textInBytes(this.newTexts.get(id), id);
      if (!before.equals(after)) yield { id, before, after };
    }
  }

  /** It reads no text, so a record that was changed and changed back counts as changed. */
  summary(): ChangeSummary {
    const summary: ChangeSummary = { added: [], changed: [], deleted: [] };
    for (const id of this.newTexts.ids()) {
      const [was, is] = [this.snapshot.slotOf(id) !== undefined, !this.newTexts.isEmpty(id)];
      if (was || is) summary[was && is ? 'changed' : is ? 'added' : 'deleted'].push(id);
    }
    return summary;
  }

  /** For any number, whether or not the write touches it. */
  recordAfter(id: number): StoredRecord | undefined {
    const lines = this.#linesAfter(id);
    return lines && new LazyRecord(this.snapshot.schema, id, lines);
  }

  /** The text of `recordAfter`, at less cost. */
  textAfter(id: number): string {
    const lines = this.#linesAfter(id);
    return lines ? numberedText(plainLines(decodeText(lines)), id) : '';
  }

  /** The same in UTF-8. */
  bytesAfter(id: number): Buffer {
    return textInBytes(this.#linesAfter(id), id);
  }

  #linesAfter(id: number): Uint8Array | undefined {
    if (this.newTexts.has(id)) return this.newTexts.isEmpty(id) ? undefined : Buffer.from(this.newTexts.get(id));
    return this.#linesBefore(id);
  }

  #linesBefore(id: number): Uint8Array | undefined {
    const slot = this.snapshot.slotOf(id);
    return slot === undefined ? undefined : this.snapshot.readEntry(slot);
  }
}
