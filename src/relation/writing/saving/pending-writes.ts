import { utf8Text } from '../../../base/bytes.js';
import { DELETED } from '../../../keywords/layout.js';
import { numberOf, type PendingRole } from '../../../keywords/pending.js';
import type { Snapshot } from '../../../keywords/snapshot.js';
import { NAMES } from '../../../reading/names.js';
import { replacedVersion, replacementNote, withoutReplacementNote } from '../../../reading/pending-files.js';
import { markOfContent } from '../../../reading/stamp.js';
import { decodeText, lineEndOf, plainLines } from '../../../records/encoding.js';
import { formatHeader } from '../../../records/format-record.js';
import { numberedText } from '../../../records/stored-record.js';
import type { FileWrite } from '../../../store/commit.js';
import { withLineEnd } from '../../../store/file-composer.js';

/** A pending file's text without its note, and with each entry for which `replace` gives a text replaced. */
export function pendingTextWith(
  snapshot: Snapshot,
  role: PendingRole,
  replace: (entry: number) => string | undefined,
): string {
  const bytes = snapshot.pendingText(role);
  const segment = snapshot.segments.at(-1)!;
  const between = (start: number, end?: number) => plainLines(decodeText(bytes, start, end));
  let text = '';
  let at = 0;
  for (let entry = role.first; entry < role.first + role.count; entry++) {
    const replacement = replace(entry);
    if (replacement === undefined) continue;
    const start = segment.perRecord('Start').at(entry);
    text += between(at, start) + replacement;
    at = start + segment.perRecord('Length').at(entry);
  }
  text += between(at);
  // With no `%0` line under it, the note has become a comment of the record.
  const lines = (role.name.startsWith(NAMES.changes) ? withoutReplacementNote(text) : text).split('\n');
  const hasText = (line: string) => /[^ \t]/.test(line);
  const inner = lines.slice(lines.findIndex(hasText), lines.findLastIndex(hasText) + 1);
  return inner.some(hasText) ? `${inner.join('\n')}\n` : '';
}

/** The version of the record in `Stable` that a file in `Changes/` says it replaces. */
export function notedVersion(snapshot: Snapshot, role: PendingRole): string | undefined {
  return replacedVersion(decodeText(snapshot.pendingText(role)));
}

export function isDeletion(snapshot: Snapshot, entry: number): boolean {
  return (snapshot.segments.at(-1)!.perRecord('Flags').at(entry) & DELETED) !== 0;
}

/** A `%0 I` line alone. With words beside or under it, someone typed it, and it is kept as it would be in `Stable`. */
export function isBareDeletion(snapshot: Snapshot, entry: number): boolean {
  if (!isDeletion(snapshot, entry)) return false;
  return /^\s*%0\s+I[ \t]*\d*\s*$/i.test(utf8Text(snapshot.readEntry(snapshot.firstPendingSlot + entry)));
}

/** The write that gives a pending file this text, or removes it if that is empty. */
export function pendingWrite(snapshot: Snapshot, name: string, text: string): FileWrite {
  const file = snapshot.survey.pending.find((file) => file.name === name);
  const role = snapshot.pending?.files.find((role) => role.name === name);
  const ownEnd = role && role.length > 0 ? lineEndOf(snapshot.pendingText(role)) : snapshot.stable.file.lineEnd;
  const content = text === '' ? undefined : [withLineEnd(Buffer.from(text), ownEnd)];
  return { name, content, expected: file ? markOfContent(file.stamp) : '' };
}

/** Plans the files of `Changes/` and `Additions/` that a small batch comes to. */
export class PendingWrites {
  /** For each file that changes: the record that it is now to hold under its number, and the entries that leave it. */
  readonly #files = new Map<string, { main?: string; note?: string; leaving: Set<number> }>();

  constructor(private readonly snapshot: Snapshot) {}

  /** Gives a change whose record has lost its number the name and the `%0` line of the new one. Do it before any `put`. */
  move(role: PendingRole): void {
    const { snapshot } = this;
    this.#file(role.name).leaving.add(role.main!);
    const lines = plainLines(decodeText(snapshot.readEntry(snapshot.firstPendingSlot + role.main!)));
    const file = this.#file(`${NAMES.changes}/${numberOf(role)}`);
    file.main = numberedText(lines, numberOf(role));
    file.note = replacementNote(notedVersion(snapshot, role)!);
  }

  /** Stores a record's new text; an empty one deletes it. */
  put(id: number, text: string): void {
    const { snapshot } = this;
    const slot = snapshot.slotOf(id);
    const home = slot === undefined ? undefined : snapshot.pendingFileOf(slot);
    const entry = (slot ?? 0) - snapshot.firstPendingSlot;
    if (home && snapshot.pending!.unnumbered.includes(entry)) this.#file(home.name).leaving.add(entry);

    const change = `${NAMES.changes}/${id}`;
    const earlier = snapshot.pending?.files.find(
      (role) => role.name.startsWith(NAMES.changes) && numberOf(role) === id,
    );
    const standing = earlier?.replaces ?? snapshot.stable.keys.slotOf(id);
    if (standing === undefined && earlier?.main === undefined) {
      if (text !== '' || home?.name === `${NAMES.additions}/${id}`) this.#file(`${NAMES.additions}/${id}`).main = text;
      return;
    }
    const file = this.#file(change);
    file.main = text || formatHeader(id, true);
    // A clash stays until the user has settled it.
    if (standing !== undefined && !earlier?.clash) {
      file.note = replacementNote(snapshot.read(standing).version);
    }
  }

  writes(): FileWrite[] {
    const { snapshot } = this;
    return [...this.#files].map(([name, { main, note, leaving }]) => {
      const role = this.#role(name);
      const replacesMain = main !== undefined && role?.main !== undefined && !leaving.has(role.main);
      const kept = role
        ? pendingTextWith(snapshot, role, (entry) => (leaving.has(entry) ? '' : entry === role.main ? main : undefined))
        : '';
      const text = [replacesMain ? '' : (main ?? ''), kept].filter(Boolean).join('\n');
      const replaced = role && name.startsWith(NAMES.changes) && notedVersion(snapshot, role);
      return pendingWrite(snapshot, name, text && (note ?? (replaced ? replacementNote(replaced) : '')) + text);
    });
  }

  #role(name: string): PendingRole | undefined {
    return this.snapshot.pending?.files.find((role) => role.name === name);
  }

  #file(name: string) {
    if (!this.#files.has(name)) this.#files.set(name, { leaving: new Set() });
    return this.#files.get(name)!;
  }
}
