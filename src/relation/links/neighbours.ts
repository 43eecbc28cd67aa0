import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { QdbError, unlessRefused } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { NAMES } from '../../reading/names.js';
import { decodeFile } from '../../records/encoding.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { linksIn } from '../../schema/schema.js';
import { fileIdentity, realPath } from '../../store/file-system.js';
import { realName } from '../../store/work-folder.js';
import { Session } from '../session.js';

/* Finding the relations at either end of a link. */

/** The relations that one has opened, directly or not, by folder. They are kept for their snapshots. */
const families = new WeakMap<Session, { readonly first: Session; readonly others: Map<string, Session> }>();

export function isSameFolder(a: string, b: string): boolean {
  return a === b || fileIdentity(a) === fileIdentity(b);
}

/** Whether two relations really lie in one folder, whatever symbolic links lead to them. */
export function areNeighbours(a: string, b: string): boolean {
  return isSameFolder(dirname(realPath(a)), dirname(realPath(b)));
}

/**
 * The relation that a path from the folder around `session` names, or undefined if none is there. Unlike a query, a
 * write must reach every relation, also one that its server does not serve.
 */
export function relationAt(session: Session, path: string): Session | undefined {
  const folder = path === '.' ? session.folder : resolve(dirname(realPath(session.folder)), path);
  if (!existsSync(join(folder, NAMES.schema))) return undefined;
  if (isSameFolder(folder, session.folder)) return session;
  if (!families.has(session)) families.set(session, { first: session, others: new Map() });
  const family = families.get(session)!;
  const { first, others } = family;
  if (isSameFolder(folder, first.folder)) return first;
  if (!others.has(folder)) {
    const shown = join(session.shownFolder, '..', path);
    others.set(folder, new Session(resolve(shown) === folder ? shown : folder, first.fileSystem, first.reporter));
    families.set(others.get(folder)!, family);
  }
  return Object.assign(others.get(folder)!, { givesUpOnLock: first.givesUpOnLock, origin: first.origin });
}

/** Those links of a Schema of `from` that lead to `to`. */
export function linksBetween(from: Session, schema: Schema, to: Session): Attribute[] {
  return linksIn(schema).filter(({ link }) => {
    const target = relationAt(from, link!.relation);
    return target !== undefined && isSameFolder(target.folder, to.folder);
  });
}

/** Spares opening the many relations that have no link. A journal may hold a newer Schema than the file. */
function mayHaveLinks(folder: string): boolean {
  const bytes = unlessRefused(() => readFileSync(join(folder, NAMES.schema)));
  return bytes !== undefined && (/\blink\b/i.test(decodeFile(bytes)) || existsSync(join(folder, NAMES.journal)));
}

/** The other relations of the same folder that link to this one. One whose Schema cannot be read gets a warning. */
export async function neighboursLinkingTo(session: Session): Promise<Session[]> {
  const found: Session[] = [];
  const around = dirname(realPath(session.folder));
  const entries = unlessRefused(() => readdirSync(around, { withFileTypes: true })) ?? [];
  const names = entries.filter((entry) => !entry.isFile() && !entry.name.startsWith('.')).map(({ name }) => name);
  for (const name of names.sort()) {
    const other = mayHaveLinks(join(around, name)) && relationAt(session, name);
    if (!other || other === session || found.some(({ folder }) => isSameFolder(folder, other.folder))) continue;
    try {
      await other.readSchema();
      if (linksBetween(other, other.schema, session).length > 0) found.push(other);
    } catch (error) {
      if (!(error instanceof QdbError)) throw error;
      if (!readFileSync(join(other.folder, NAMES.schema), 'utf8').includes(quoted(realName(session.folder)))) continue;
      const wayOut = `Mend it, and run: qdb check ${other.shellName}`;
      session.reporter.warn(`${other.shown(NAMES.schema)} cannot be read, so its links are not protected. ${wayOut}`);
    }
  }
  return found;
}
