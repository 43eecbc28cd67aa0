import { addTo } from '../../base/group-by.js';
import { readableChanges } from '../../history/following.js';
import { History } from '../../history/history.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { keyOfLink, leadsNowhere, makesCycle, targetIsMissing } from '../../records/links/link-faults.js';
import { type HeldValue, ParentLinks } from '../../records/links/parent-links.js';
import { valueKey } from '../../records/rules.js';
import { type Attribute, linksIn, withRole } from '../../schema/schema.js';
import { isAmong } from '../related-folders.js';
import type { Session } from '../session.js';
import type { ChangeSet } from '../writing/change-set.js';
import { everyHeldValue, holdersOf } from '../writing/holders.js';
import type { JointWrite, Part } from '../writing/joint-write.js';
import type { ValueFault } from '../writing/refusal.js';
import type { KeyCarrier } from './carry-keys.js';
import { keyDirectoryOf } from './keys.js';
import { relationAt } from './neighbours.js';
import { holdersAfter, textsOf, valuesIn } from './values-after.js';

/** A refusal shows no more than this, and each suggestion takes a pass over all keys. */
const MOST_SUGGESTIONS = 20;

/** The records that a write gives each value of a link, and that did not have it. */
type NewValues = Map<string, number[]>;

function newValuesIn(part: Part, carrier: KeyCarrier): Map<Attribute, NewValues> {
  const { schema, changes } = part.batch;
  const found = new Map(linksIn(schema).map((link): [Attribute, NewValues] => [link, new Map()]));
  for (const { id, before, after } of found.size > 0 ? changes.records() : []) {
    const [olds, news] = [valuesIn(schema, after && before), valuesIn(schema, after)];
    for (const [link, values] of found) {
      const old = new Set(textsOf(olds, link).map((text) => valueKey(link, text)));
      for (const [place, text] of textsOf(news, link).entries()) {
        if (old.has(valueKey(link, text)) || carrier.wasCarried(part, id, link, place)) continue;
        addTo(values, text, id);
      }
    }
  }
  return found;
}

/** Those of the keys that some record of the relation has had since a time, as far as its history tells. */
function heldSince(session: Session, { schema }: Snapshot, key: Attribute, time: string): Set<string> {
  const { log } = new History(session);
  const held = new Set<string>();
  for (const operation of log.all.filter((one) => one.time >= time && one.changed + one.deleted > 0)) {
    for (const { before } of readableChanges(log, operation)) {
      for (const text of textsOf(valuesIn(schema, before), key)) held.add(valueKey(key, text));
    }
  }
  return held;
}

/**
 * The target is read without its lock. Whoever takes a key away there needs this relation's lock to see who links, and
 * so comes wholly before this write or after it.
 */
async function leadingNowhere(joint: JointWrite, part: Part, link: Attribute, values: NewValues) {
  const problemsOf = (texts: readonly string[], describe: (text: string, at: number) => string): ValueFault[] =>
    texts.flatMap((text, at) => {
      const message = describe(text, at);
      return values.get(text)!.map((id) => ({ id, attribute: link, text, message }));
    });
  const texts = [...values.keys()];
  const target = relationAt(part.session, link.link!.relation);
  if (!target) return problemsOf(texts, () => targetIsMissing(link));

  const look = async (snapshot: Snapshot, changes?: ChangeSet) => {
    const key = keyOfLink(link, changes?.schemaAfter ?? snapshot.schema);
    if (typeof key === 'string') return problemsOf(texts, () => key);
    const wanted = new Set(texts.map((text) => valueKey(key, text)));
    const holders = changes ? holdersAfter(changes, key, wanted) : holdersOf(snapshot, key, wanted);
    let broken = texts.filter((text) => !holders.has(valueKey(key, text)));
    const { takesBack } = part.batch;
    if (broken.length > 0 && takesBack) {
      // An undo may bring back a link that was broken then, but not one whose target has gone since.
      const held = heldSince(target, snapshot, key, takesBack.time);
      broken = broken.filter((text) => held.has(valueKey(key, text)));
    }
    if (broken.length === 0) return [];
    const isHidden = !isAmong(part.session.served, target.folder);
    const directory = changes?.schema || isHidden ? undefined : await keyDirectoryOf(target, snapshot, key);
    const hint = (text: string, at: number) =>
      directory && at < MOST_SUGGESTIONS && !directory.has(text) ? directory.suggestion(text) : '';
    return problemsOf(broken, (text, at) => leadsNowhere(link, text) + hint(text, at));
  };
  const changes = joint.partOf(target)?.batch.changes;
  return changes ? look(changes.snapshot, changes) : target.read((snapshot) => look(snapshot));
}

/** The parent links of the records that a write gives another key. Links that led nowhere may now lead to those. */
function parentsOfRekeyed({ batch: { changes, schema } }: Part, parent: Attribute, key: Attribute): HeldValue[] {
  const found: HeldValue[] = [];
  for (const { id, before, after } of changes.records()) {
    if (!before || !after) continue;
    const [olds, news] = [valuesIn(schema, before), valuesIn(schema, after)];
    if (textsOf(olds, key)[0] === textsOf(news, key)[0]) continue;
    for (const text of textsOf(news, parent)) found.push({ id, text });
  }
  return found;
}

function newCycles(part: Part, parent: Attribute, values: NewValues): ValueFault[] {
  const { changes, schema } = part.batch;
  const { snapshot, newTexts } = changes;
  const key = keyOfLink(parent, schema);
  if (typeof key === 'string') return [];
  const added = [...values].flatMap(([text, ids]) => ids.map((id) => ({ id, text })));
  const rekeyed = parentsOfRekeyed(part, parent, key);
  if (added.length + rekeyed.length === 0) return [];
  function* afterwards(attribute: Attribute): Generator<HeldValue> {
    for (const value of everyHeldValue(snapshot, attribute)) if (!newTexts.has(value.id)) yield value;
    for (const id of newTexts.ids()) {
      for (const text of textsOf(valuesIn(schema, changes.textAfter(id)), attribute)) yield { id, text };
    }
  }
  const parents = new ParentLinks(key, afterwards(key), afterwards(parent));
  const faultsOf = (links: readonly HeldValue[]) =>
    links.flatMap(({ id, text }) => {
      const way = parents.cycleThrough(id, text);
      return way ? { id, attribute: parent, text, message: makesCycle(parent, way) } : [];
    });
  const [ofAdded, ofRekeyed] = [faultsOf(added), faultsOf(rekeyed)];
  if (ofAdded.length > 0 || ofRekeyed.length === 0) return ofAdded;
  // A record that lay on a cycle already may still change its key.
  const former = new ParentLinks(key, everyHeldValue(snapshot, key), everyHeldValue(snapshot, parent));
  return ofRekeyed.filter(
    ({ id }) => !textsOf(valuesIn(schema, snapshot.get(id)!.text), parent).some((old) => former.cycleThrough(id, old)),
  );
}

/** The links that a write brings in and that lead nowhere, or in a circle. Those that were there before do not count. */
export async function faultyNewLinks(joint: JointWrite, part: Part, carrier: KeyCarrier): Promise<ValueFault[]> {
  const { batch } = part;
  // A change of Schema brings no value, and reports those that no longer fit.
  if (batch.changes.schema) return [];
  let problems: ValueFault[] = [];
  for (const [link, values] of newValuesIn(part, carrier)) {
    if (values.size > 0 && !batch.mode.keepsBrokenLinks)
      problems = problems.concat(await leadingNowhere(joint, part, link, values));
    if (link === withRole(batch.schema, 'parent') && !batch.takesBack?.isExact) {
      problems = problems.concat(newCycles(part, link, values));
    }
  }
  return problems;
}
