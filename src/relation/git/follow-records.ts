import { QdbError } from '../../base/errors.js';
import { numberOf, type PendingRole } from '../../keywords/pending.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { NAMES } from '../../reading/names.js';
import { replacementNote } from '../../reading/pending-files.js';
import { formatHeader } from '../../records/format-record.js';
import { formatIdentified, identifyRecord } from '../../records/identity.js';
import { type StoredRecord, versionOf } from '../../records/stored-record.js';
import type { Session } from '../session.js';
import { isDeletion, notedVersion, pendingTextWith, pendingWrite } from '../writing/saving/pending-writes.js';
import { withWriter } from '../writing/write.js';

// Git merges `Stable` and `Changes/17` apart. So a merge can give record 17 another number, or a mark, and leave the
// change behind under 17, where it would replace a different record.

/** The versions that a record may have had as `number`, if merges have done no more to it than renumber and mark it. */
function earlierVersions({ text }: StoredRecord, number: number): string[] {
  const { mark, formerNumbers, content } = identifyRecord(text);
  const since = formerNumbers.slice(formerNumbers.indexOf(number) + 1);
  return [undefined, mark && { ...mark, number }].flatMap((then) =>
    [[], since].map((former) =>
      versionOf(formatHeader(number) + formatIdentified({ mark: then, formerNumbers: former, content })),
    ),
  );
}

/** A change that clashes with the record under its number. */
class Clash {
  readonly number: number;
  readonly #text: string;
  readonly #version: string | undefined;

  constructor(
    private readonly snapshot: Snapshot,
    readonly role: PendingRole,
  ) {
    this.number = numberOf(role);
    this.#text = snapshot.read(snapshot.firstPendingSlot + role.main!).text;
    this.#version = notedVersion(snapshot, role);
  }

  /** The record of `Stable` that it was made for, if that is certain. */
  recordAmong(records: readonly StoredRecord[]): StoredRecord | undefined {
    const { mark } = identifyRecord(this.#text);
    const candidates = records.filter(
      ({ id, text }) => id === this.number || identifyRecord(text).formerNumbers.includes(this.number),
    );
    const hasMark = ({ id, text }: StoredRecord) => {
      const own = identifyRecord(text).mark;
      return own?.number === id && own.id === mark?.id;
    };
    return candidates.find(hasMark) ?? candidates.find((record) => this.#replaces(record));
  }

  /** Whether the record now under its number is known to be another. */
  get isInAnothersPlace(): boolean {
    if (this.role.replaces === undefined) return false;
    const [own, other] = [this.#text, this.snapshot.read(this.role.replaces).text].map(identifyRecord);
    return own!.mark !== undefined && other!.mark !== undefined && own!.mark.id !== other!.mark.id;
  }

  needsRewriting(record: StoredRecord): boolean {
    return record.id !== this.number || this.#replaces(record);
  }

  /** The file's text as a change of `record`. If that has been edited too, they go on clashing. */
  fileFor(record: StoredRecord): string {
    const { snapshot, role } = this;
    const deletes = isDeletion(snapshot, role.main!);
    const { content } = identifyRecord(this.#text);
    const body = deletes ? content : formatIdentified({ ...identifyRecord(record.text), content });
    const lines = formatHeader(record.id, deletes) + body;
    const note = replacementNote(this.#replaces(record) ? record.version : this.#version!);
    return note + pendingTextWith(snapshot, role, (entry) => (entry === role.main ? lines : undefined));
  }

  #replaces(record: StoredRecord): boolean {
    return earlierVersions(record, this.number).includes(this.#version!);
  }
}

/** The records of `Stable` that have one of these numbers, or have had it. */
function recordsEverNumbered(snapshot: Snapshot, numbers: ReadonlySet<number>): StoredRecord[] {
  const records: StoredRecord[] = [];
  for (const slot of snapshot.stable.keys.live().slots()) {
    const record = snapshot.read(slot);
    if ([record.id, ...identifyRecord(record.text).formerNumbers].some((one) => numbers.has(one))) records.push(record);
  }
  return records;
}

const clashingRoles = ({ pending }: Snapshot) => (pending?.files ?? []).filter(({ clash }) => clash);
const nameFor = ({ id }: StoredRecord) => `${NAMES.changes}/${id}`;

/** Moves each change to the number that a merge has given its record. */
export async function followRenumberedRecords(session: Session): Promise<void> {
  if ((await session.read(clashingRoles)).length === 0) return;
  await withWriter(session, true, (writer, snapshot) => {
    const clashes = clashingRoles(snapshot).map((role) => new Clash(snapshot, role));
    const records = recordsEverNumbered(snapshot, new Set(clashes.map(({ number }) => number)));
    let moves = clashes.flatMap((clash) => {
      const record = clash.recordAmong(records);
      return record && clash.needsRewriting(record) ? [{ clash, record }] : [];
    });
    // A change cannot move to a name that another keeps, and its staying may hold up a further one.
    const isFree = (name: string) =>
      moves.filter(({ record }) => nameFor(record) === name).length === 1 &&
      (moves.some(({ clash }) => clash.role.name === name) ||
        !snapshot.survey.pending.some((file) => file.name === name));
    while (!moves.every(({ record }) => isFree(nameFor(record)))) {
      moves = moves.filter(({ record }) => isFree(nameFor(record)));
    }
    if (moves.length === 0) return;
    const texts = new Map(moves.map(({ clash }) => [clash.role.name, '']));
    for (const { clash, record } of moves) texts.set(nameFor(record), clash.fileFor(record));
    const writes = [...texts].map(([name, text]) => pendingWrite(snapshot, name, text));
    writer.commit(writes, () => true);
    for (const { clash, record } of moves.filter(({ clash, record }) => record.id !== clash.number)) {
      session.reporter.warn(`A merge made record ${clash.number} record ${record.id}, so its change has gone with it.`);
    }
  });
}

/** To prefer such a change would overwrite a record that it was never meant for. */
export function refuseChangesInAnothersPlace(session: Session, snapshot: Snapshot): void {
  const stray = clashingRoles(snapshot).find((role) => new Clash(snapshot, role).isInAnothersPlace);
  if (!stray) return;
  const message = `${session.shown(stray.name)} was made for another record than the one that now has its number.`;
  throw new QdbError('conflict', `${message} Nothing was merged. Copy what you need from that file, and remove it.`);
}
