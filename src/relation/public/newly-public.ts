import { QdbError } from '../../base/errors.js';
import { SILENT } from '../../base/reporter.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { LinkEnd, Resolver } from '../../query/context.js';
import { Reader } from '../../query/reader.js';
import { MemoryCache, MemoryStorage } from '../../reading/memory-storage.js';
import { NAMES } from '../../reading/names.js';

import type { Schema } from '../../schema/schema.js';

import { realPath } from '../../store/file-system.js';

import { neighboursLinkingTo, relationAt } from '../links/neighbours.js';
import { namesBeside } from '../related-folders.js';
import type { Session } from '../session.js';
import type { JointWrite } from '../writing/joint-write.js';
import { shownRecords } from './shown-records.js';

const idsIn = (snapshot: Snapshot, slots = snapshot.live) => Array.from(slots.slots(), (slot) => snapshot.idOf(slot));

/** The relations of a folder as they are before a write, or after it. Each is copied into memory when it is first asked. */
class Copies implements Resolver {
  readonly #readers = new Map<string, Promise<Reader>>();
  readonly #originals = new Map<LinkEnd, Session>();

  constructor(
    private readonly joint: JointWrite,
    private readonly moment: 'before' | 'after',
    /** The records to copy, where the others make no difference. */
    private readonly only?: readonly number[],
  ) {}

  open(from: LinkEnd, path: string): Promise<Reader> | undefined {
    const session = relationAt(this.#originals.get(from)!, path);
    return session && this.#copyOf(session);
  }

  neighbours(from: LinkEnd): string[] {
    return namesBeside(this.#originals.get(from)!.folder);
  }

  /** The numbers of the records that the public sees. */
  async shownIn(session: Session): Promise<Set<number>> {
    const reader = await this.#copyOf(session);
    return reader.read(async (snapshot) => new Set(idsIn(snapshot, (await shownRecords(reader, snapshot)).slots)));
  }

  #copyOf(session: Session): Promise<Reader> {
    const folder = realPath(session.folder);
    if (!this.#readers.has(folder)) this.#readers.set(folder, this.#copy(session));
    return this.#readers.get(folder)!;
  }

  async #copy(session: Session): Promise<Reader> {
    const changes = this.joint.partOf(session)?.batch.changes;
    const storage = new MemoryStorage();
    const folder = `/${this.#readers.size}`;
    const fill = (snapshot: Snapshot) => {
      const after = this.moment === 'after' ? changes : undefined;
      const ids = new Set(this.only ?? [...idsIn(snapshot), ...(after?.newTexts.ids() ?? [])]);
      const textOf = (id: number) => Buffer.from(`${after ? after.textAfter(id) : (snapshot.get(id)?.text ?? '')}\n`);
      storage.write(`${folder}/${NAMES.schema}`, Buffer.from((after?.schemaAfter ?? snapshot.schema).text));
      storage.write(`${folder}/${NAMES.stable}`, Buffer.concat(Array.from(ids, textOf)));
    };
    await (changes ? fill(changes.snapshot) : session.read(fill));
    const reader = new Reader(folder, new MemoryCache(folder, storage), SILENT, [], session.shownFolder);
    reader.related = this;
    this.#originals.set(reader, session);
    await reader.readSchema();
    return reader;
  }
}

function mayFollowLinks({ all, definition }: Schema): boolean {
  return all.some(({ link }) => link) || /linked/i.test(definition.public ?? '');
}

/** The relations of the folder whose `Public` may turn on what the write changes. */
async function concernedBy(joint: JointWrite): Promise<Session[]> {
  const { session: first, batch } = joint.parts[0]!;
  const isLinked = mayFollowLinks(batch.changes.schemaAfter) || (await neighboursLinkingTo(first)).length > 0;
  const beside = isLinked ? namesBeside(first.folder).flatMap((name) => relationAt(first, name) ?? []) : [];
  const found = new Set<Session>();
  for (const session of [first, ...beside]) {
    const schema = joint.partOf(session)?.batch.schema ?? (await schemaOf(session));
    if (schema?.definition.public !== undefined && (joint.partOf(session) || mayFollowLinks(schema)))
      found.add(session);
  }
  return [...found];
}

/** A relation whose Schema cannot be read shows the public nothing. */
async function schemaOf(session: Session) {
  try {
    await session.readSchema();
    return session.schema;
  } catch (error) {
    if (error instanceof QdbError) return undefined;
    throw error;
  }
}

/**
 * The records, of any relation in the folder, that `Public` keeps back now and would not after a write.
 * `heirs` says which record takes over the values of another in the write's first relation.
 */
export async function newlyPublic(joint: JointWrite, heirs: ReadonlyMap<number, number> = new Map()) {
  const found: { relation: string; id: number }[] = [];
  const { session: first, batch } = joint.parts[0]!;
  const concerned = await concernedBy(joint);
  // Without links, `Public` judges each record by itself. Under another Schema, any may be judged otherwise.
  const isAlone = concerned.every((one) => one === first) && !batch.changes.schema && !mayFollowLinks(batch.schema);
  const only = isAlone ? [...heirs.keys(), ...batch.changes.newTexts.ids()] : undefined;
  const [before, after] = [new Copies(joint, 'before', only), new Copies(joint, 'after', only)];
  for (const session of concerned) {
    const relation = session.shownFolder;
    const isFirst = session === first;
    const added = new Set(joint.partOf(session)?.batch.changes.summary().added);
    try {
      const [was, is] = [await before.shownIn(session), await after.shownIn(session)];
      for (const id of new Set([...(isFirst ? heirs.keys() : []), ...is])) {
        if (!was.has(id) && !added.has(id) && is.has((isFirst ? heirs.get(id) : id) ?? id))
          found.push({ relation, id });
      }
    } catch (error) {
      if (!(error instanceof QdbError)) throw error;
      const message = `It cannot be told whether this would make something in ${relation} public`;
      throw new QdbError('data', `${message}, since its Public has no answer here: ${error.message}`, { cause: error });
    }
  }
  return found;
}
