import { AsyncLocalStorage } from 'node:async_hooks';
import { QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { Writer } from '../../store/commit.js';
import { fileIdentity } from '../../store/file-system.js';
import type { Impatience } from '../../store/lock.js';
import type { Session } from '../session.js';

/** A relation's lock, and its text as it was when that was taken. */
export interface Turn {
  readonly writer: Writer;
  readonly snapshot: Snapshot;
  /** Runs code that belongs to this write. */
  run<Result>(task: () => Result): Result;
  end(): void;
}

/** The writes that the running code is inside of. Another to the same relation would wait for ever. */
const underWay = new AsyncLocalStorage<readonly { folder: string; open: boolean }[]>();

export function isInsideWriteTo({ folder }: Session): boolean {
  return (underWay.getStore() ?? []).some((write) => write.open && fileIdentity(write.folder) === fileIdentity(folder));
}

/** A write that is not `repeatable` cannot start again when it meets damage in the index, so that is looked for first. */
export async function takeTurn(session: Session, repeatable: boolean, isImpatient?: Impatience): Promise<Turn> {
  if (isInsideWriteTo(session)) {
    throw new QdbError('usage', 'A transaction is open on this relation. Make the change through that transaction.');
  }
  const writer = await Writer.begin(
    session.folder,
    session.files,
    session.reporter,
    session.givesUpOnLock,
    isImpatient,
  );
  const own = { folder: session.folder, open: true };
  let release: (() => void) | undefined;
  const end = () => {
    own.open = false;
    release?.();
    session.holdsLock = false;
    writer.end();
  };
  try {
    session.holdsLock = true;
    const snapshot = await session.read((snapshot) => {
      if (!repeatable) snapshot.verify();
      // Any query may replace the index. `Stable` is left out, because this write may have to replace it.
      release = session.keepOpen(snapshot.indexHandles);
      return snapshot;
    });
    return { writer, snapshot, end, run: (task) => underWay.run([...(underWay.getStore() ?? []), own], task) };
  } catch (error) {
    end();
    throw error;
  }
}
