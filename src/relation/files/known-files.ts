// What each document held when it was last seen, by which it is recognised after a move.
import { isDeepStrictEqual } from 'node:util';
import type { Snapshot } from '../../keywords/snapshot.js';
import { readContent } from '../../pictures/analysis/content.js';
import { findByContent } from '../../pictures/moved-files.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { markOfContent } from '../../reading/stamp.js';
import { encodeTableFile } from '../../reading/table-file.js';
import { valuesAt } from '../../records/values.js';
import { stampOf } from '../../store/disk.js';
import type { Session } from '../session.js';
import { fileAttributes } from './record-files.js';

const VERSION = 'files-1';

/** `mark` is empty for a file that was too fresh to trust its times. */
type Known = { readonly mark: string; readonly size: number; readonly content: string };

function knownFiles({ cache }: Session): Map<string, Known> {
  return new Map(cache.openIfSound<[string, Known][]>(CACHE_NAMES.files, VERSION)?.meta);
}

function namedFiles(snapshot: Snapshot): { id: number; attribute: string; value: string }[] {
  const attributes = fileAttributes(snapshot.schema);
  return Array.from(attributes.length > 0 ? snapshot.live.slots() : [], (slot) => {
    const { id, values } = snapshot.read(slot);
    return attributes.flatMap((one) => valuesAt(values, one).map((value) => ({ id, attribute: one.path, value })));
  }).flat();
}

/** Reads the documents that are new or have changed. What is known of a missing one is kept. */
export async function learnFiles(session: Session, snapshot: Snapshot): Promise<void> {
  const paths = new Set(namedFiles(snapshot).map(({ value }) => value));
  if (paths.size === 0) return;
  const [before, after] = [knownFiles(session), new Map<string, Known>()];
  const finder = new PathFinder(session.folder);
  for (const path of paths) {
    let known = before.get(path);
    const lookup = finder.lookUp(path);
    const stamp = stampOf(lookup.found ? lookup.stats : undefined);
    if (lookup.found && known?.mark !== markOfContent(stamp)) {
      const size = Number(lookup.stats.size);
      const content = await readContent(lookup.path, size).catch(() => undefined);
      if (content) known = { mark: stamp.settled ? markOfContent(stamp) : '', size, content: String(content.key) };
    }
    if (known) after.set(path, known);
  }
  if (isDeepStrictEqual(before, after)) return;
  session.cache.write(CACHE_NAMES.files, encodeTableFile(VERSION, [...after], {}), { optional: true });
}

/** The values that name a missing document, each with the path at which its content lies now, if that was found. */
export async function findMovedFiles(session: Session, snapshot: Snapshot, folders: readonly string[]) {
  const known = knownFiles(session);
  const finder = new PathFinder(session.folder);
  const lost = namedFiles(snapshot).flatMap((named) => {
    const lookup = finder.lookUp(named.value);
    const { size = 0, content } = known.get(named.value) ?? {};
    // All empty files are alike.
    const facts = content && size > 0 ? { size, content: BigInt(content) } : undefined;
    return lookup.found ? [] : { named, path: named.value, deadEnd: lookup.deadEnd, facts };
  });
  const found = await findByContent(session.folder, lost, folders);
  return lost.map(({ named }, at) => ({ ...named, mended: found[at] }));
}
