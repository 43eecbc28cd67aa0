import { counted, firstFew, quoted } from '../../base/text.js';
import type { Field, Instance } from '../../records/parse-records.js';
import { parseRecord } from '../../records/parse-records.js';
import { withValues } from '../../records/patch.js';
import { everyValue, valueKey } from '../../records/rules.js';
import { type Attribute, keyAttribute } from '../../schema/schema.js';
import { shellWord } from '../../system/shell-word.js';
import { isAmong } from '../related-folders.js';
import type { Session } from '../session.js';
import type { ChangeSet } from '../writing/change-set.js';
import type { JointWrite, Part } from '../writing/joint-write.js';
import type { ValueFault } from '../writing/refusal.js';
import { titleFinder } from './keys.js';
import { linksBetween, neighboursLinkingTo } from './neighbours.js';
import { formerAttribute, holdersAfter, textsOf, valuesIn } from './values-after.js';

/** A key that a write takes from a record, and the one that it gives in its place, if any. */
interface KeyChange {
  readonly id: number;
  readonly from: string;
  readonly to: string | undefined;
}

/** By the `valueKey` of the old key. */
type KeyChanges = Map<string, KeyChange>;

/** A link attribute of some relation, and its key in the relation whose records change. */
interface Incoming {
  readonly session: Session;
  readonly link: Attribute;
  readonly key: Attribute;
}

function keyChangesIn(changes: ChangeSet, key: Attribute): KeyChanges {
  const { snapshot, newTexts, schemaAfter } = changes;
  const former = formerAttribute(changes, key);
  const found: KeyChanges = new Map();
  const old = [...newTexts.ids()].filter((id) => snapshot.slotOf(id) !== undefined);
  for (const id of former ? old : []) {
    const before = textsOf(valuesIn(snapshot.schema, snapshot.get(id)!.text), former);
    const after = textsOf(valuesIn(schemaAfter, changes.textAfter(id)), key);
    const [had, has] = [new Set(before), new Set(after)];
    const [lost, gained] = [before.filter((text) => !has.has(text)), after.filter((text) => !had.has(text))];
    // Of several keys in one record, which became which is clear only if as many came as went.
    for (const [at, from] of lost.entries()) {
      found.set(valueKey(key, from), { id, from, to: lost.length === gained.length ? gained[at] : undefined });
    }
  }
  // Where two records had one key by mistake, the links stay with the one that keeps it.
  for (const [value, ids] of holdersAfter(changes, key, found)) {
    const hadIt = (id: number) =>
      textsOf(valuesIn(snapshot.schema, snapshot.get(id)?.text ?? ''), former).some(
        (text) => valueKey(key, text) === value,
      );
    if (ids.some((id) => id !== found.get(value)!.id && hadIt(id))) found.delete(value);
  }
  return found;
}

/** Takes changed keys to the links that have them, in this relation and its neighbours, and finds who needs a lost key. */
export class KeyCarrier {
  readonly #linking = new Map<Part, Session[]>();
  /** The links that were given a new key, lest a swap move one twice. */
  readonly #carried = new Map<Part, Set<string>>();

  constructor(private readonly joint: JointWrite) {}

  wasCarried(part: Part, id: number, link: Attribute, place: number): boolean {
    return this.#carried.get(part)?.has(`${id} ${link.index} ${place}`) ?? false;
  }

  /** Gives the reasons, if any, why the keys cannot change. */
  async run(): Promise<ValueFault[]> {
    const found = new Map<Part, [Incoming, KeyChanges][]>();
    // A link may be a key itself, so a relation that gets new values is looked at again.
    const waiting = new Set(this.joint.parts);
    for (const part of waiting) {
      waiting.delete(part);
      found.set(part, await this.#changedKeys(part));
      for (const [incoming, keys] of found.get(part)!) {
        const linking = await this.joint.join(incoming.session);
        for (const link of this.#linksNow(linking, part, incoming)) {
          if (this.#carry(linking, link, incoming.key, keys) && link.unique) waiting.add(linking);
        }
      }
    }
    let faults: ValueFault[] = [];
    for (const [part, all] of found) {
      for (const [incoming, keys] of all) faults = faults.concat(await this.#stillNeeded(part, incoming, keys));
    }
    return faults;
  }

  /** The same link in the Schema that was read with the lock held. */
  #linksNow(linking: Part, target: Part, { link }: Incoming): Attribute[] {
    const links = linksBetween(linking.session, linking.batch.changes.schemaAfter, target.session);
    return links.filter(({ path }) => path === link.path);
  }

  async #changedKeys(part: Part): Promise<[Incoming, KeyChanges][]> {
    const { changes } = part.batch;
    const { snapshot, schemaAfter, newTexts } = changes;
    if (!schemaAfter.all.some(({ unique }) => unique)) return [];
    if (![...newTexts.ids()].some((id) => snapshot.slotOf(id) !== undefined)) return [];
    if (!this.#linking.has(part)) this.#linking.set(part, await neighboursLinkingTo(part.session));
    const others = this.#linking.get(part)!.filter((session) => !this.joint.partOf(session));
    const schemas = [
      ...this.joint.parts.map(({ session, batch }) => ({ session, schema: batch.changes.schemaAfter })),
      ...others.map((session) => ({ session, schema: session.schema })),
    ];
    const byKey = new Map<Attribute, KeyChanges>();
    return schemas.flatMap(({ session, schema }) =>
      linksBetween(session, schema, part.session).flatMap((link): [Incoming, KeyChanges][] => {
        const key = keyAttribute(schemaAfter, link.link!.key);
        // Where both Schemas change, the key is being renamed, and its values stay.
        const isRenamed = changes.schema && this.joint.partOf(session)?.batch.changes.schema;
        if (typeof key === 'string' || isRenamed) return [];
        if (!byKey.has(key)) byKey.set(key, keyChangesIn(changes, key));
        return byKey.get(key)!.size > 0 ? [[{ session, link, key }, byKey.get(key)!]] : [];
      }),
    );
  }

  /** Tells whether it changed any record. */
  #carry(part: Part, link: Attribute, key: Attribute, keys: KeyChanges): boolean {
    const { batch } = part;
    const { changes } = batch;
    const moves = new Map([...keys].filter(([, { to }]) => to !== undefined));
    const newKeys = new Set([...moves.values()].map(({ to }) => valueKey(key, to!)));
    const former = formerAttribute(changes, link);
    if (!this.#carried.has(part)) this.#carried.set(part, new Set());
    let hasChanged = false;
    const ids = [...new Set([...holdersAfter(changes, link, moves, key).values()].flat())];
    // In the order of the text, each block is read once.
    for (const id of ids.sort((a, b) => (changes.snapshot.slotOf(a) ?? 0) - (changes.snapshot.slotOf(b) ?? 0))) {
      const bytes = Buffer.from(changes.textAfter(id));
      const entry = parseRecord(changes.schemaAfter, bytes)!;
      const links = everyValue(entry.fields).filter(({ attribute }) => attribute === link);
      const stood = changes.newTexts.has(id) ? valuesIn(batch.schema, changes.snapshot.get(id)?.text ?? '') : undefined;
      const before = (stood ? textsOf(stood, former) : textsOf(links, link)).map((text) => valueKey(key, text));
      const had = new Set(before);
      const texts = new Map<Field, string>();
      for (const [place, field] of links.entries()) {
        const value = valueKey(key, field.text);
        const to = moves.get(value)?.to;
        // A link that this write has set means the keys as they will be. After a swap only its place tells the two apart.
        const isOld = newKeys.has(value) ? before[place] === value : had.has(value);
        if (to === undefined || to === field.text || !isOld || this.wasCarried(part, id, link, place)) continue;
        texts.set(field, to);
        this.#carried.get(part)!.add(`${id} ${link.index} ${place}`);
      }
      if (texts.size === 0) continue;
      const instances = withTexts(entry.fields, texts);
      batch.put(id, withValues(bytes, entry, texts), instances, entry.fields);
      hasChanged = true;
    }
    return hasChanged;
  }

  async #stillNeeded(part: Part, incoming: Incoming, keys: KeyChanges): Promise<ValueFault[]> {
    const { key } = incoming;
    const gone = new Map([...keys].filter(([, { to }]) => to === undefined));
    for (const value of holdersAfter(part.batch.changes, key, gone).keys()) gone.delete(value);
    const linking = this.joint.partOf(incoming.session)!;
    const [link] = this.#linksNow(linking, part, incoming);
    const holders = link && holdersAfter(linking.batch.changes, link, gone, key);
    if (!holders?.size) return [];
    const isShown = isAmong(this.joint.parts[0]!.session.served, linking.session.folder);
    const titleFor = isShown ? await titleFinder(linking.session, linking.batch.changes.snapshot) : () => undefined;
    const named = (id: number) => (titleFor(id) ? `#${id} ${quoted(titleFor(id)!)}` : `#${id}`);
    return [...holders].map(([value, all]) => {
      const { id, from } = gone.get(value)!;
      const ids = [...new Set(all)];
      const what = part.batch.changes.newTexts.isEmpty(id)
        ? 'it cannot be deleted'
        : `its ${key.path} cannot be removed`;
      const who = `${counted(ids.length, 'record')} of ${linking.session.shownFolder} ${ids.length === 1 ? 'links' : 'link'}`;

      const query = shellWord(`${link!.path}=${/^[\p{L}\d][\p{L}\d.-]*$/u.test(from) ? from : JSON.stringify(from)}`);
      const command = `qdb search ${linking.session.shellName} ${query}`;
      const where = part === this.joint.parts[0] ? '' : `in ${part.session.shownFolder}, `;
      const reason = `${where}${what}, since ${who} to ${quoted(from)}: ${firstFew(ids, named)}. Change those links first`;
      return { id, attribute: key, reason, message: `${reason}; this finds them: ${command}` };
    });
  }
}

function withTexts(instances: readonly Instance[], texts: ReadonlyMap<Instance, string>): Instance[] {
  return instances.map((one) => ({ ...one, text: texts.get(one) ?? one.text, fields: withTexts(one.fields, texts) }));
}
