import { QdbError } from '../../base/errors.js';
import { counted, firstFew, quoted } from '../../base/text.js';
import { keyOfLink, targetIsMissing } from '../../records/links/link-faults.js';
import type { Mapping } from '../../records/migration/mapping.js';
import { valueKey } from '../../records/rules.js';
import { withKey } from '../../schema/edit-schema.js';
import { chosenKey, readLinkType } from '../../schema/link-type.js';
import { parseSchema } from '../../schema/parse-schema.js';
import { keyAttribute, linksIn, type Schema } from '../../schema/schema.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { everyHeldValue, holdersOf } from '../writing/holders.js';
import type { JointWrite } from '../writing/joint-write.js';
import { linksBetween, neighboursLinkingTo, relationAt } from './neighbours.js';
import { holdersAfter, textsOf, valuesIn } from './values-after.js';

/* What a change of Schema means for the links from and to its relation. */

/** A type as the Schema spells it, if it was given as `link:people`. `own` is the relation's new Schema. */
export async function spelledType(session: Session, own: Schema, type: string): Promise<string> {
  const link = readLinkType(type);
  if (!link) return type;
  const target = relationAt(session, link.relation);
  if (!target)
    throw new QdbError('not-found', `There is no relation ${quoted(link.relation)} beside ${session.shownFolder}.`);
  await target.readSchema();
  const key = chosenKey(link.relation, target === session ? own : target.schema, link.key);
  return `link ${JSON.stringify(link.relation)} by ${JSON.stringify(key)}`;
}

/** Gives the neighbours that link by a renamed key its new name, in the same write. Gives a line for each. */
export async function followRenamedKeys(session: Session, joint: JointWrite, mapping: Mapping): Promise<string[]> {
  const newName = (name: string) => {
    const was = keyAttribute(mapping.before, name);
    const is = typeof was === 'string' ? undefined : mapping.targetOf(was);
    return is?.unique && keyAttribute(mapping.after, name) !== is ? is.path : undefined;
  };
  const steps: string[] = [];
  for (const other of await neighboursLinkingTo(session)) {
    if (!linksBetween(other, other.schema, session).some(({ link }) => newName(link!.key))) continue;
    const { batch: theirs } = await joint.join(other);
    let { schema } = theirs;
    for (const attribute of linksBetween(other, schema, session)) {
      const key = newName(attribute.link!.key);
      if (key === undefined) continue;
      schema = parseSchema(withKey(schema, attribute, key));
      steps.push(`link ${attribute.path} in ${other.shownFolder} by ${key}`);
    }
    theirs.replaceSchema(schema);
    theirs.isReported = true;
  }
  return steps;
}

/** A line for each link that the new Schema declares and that leads nowhere. Such values are kept, as misfits are. */
export async function describeBrokenLinks(session: Session, { changes }: Batch, mapping: Mapping): Promise<string[]> {
  const { before, after } = mapping;
  const steps: string[] = [];
  for (const link of linksIn(after)) {
    const former = before.all.find((attribute) => mapping.targetOf(attribute) === link);
    if (JSON.stringify(former?.link) === JSON.stringify(link.link)) continue;
    const target = relationAt(session, link.link!.relation);
    await target?.readSchema();
    const key = target ? keyOfLink(link, target === session ? after : target.schema) : targetIsMissing(link);
    if (typeof key === 'string') {
      steps.push(`leave a link that cannot be followed: ${key}`);
      continue;
    }
    const standing = former && changes.snapshot.schema.find(former.path)[0];
    const values = [...(standing ? everyHeldValue(changes.snapshot, standing) : [])].filter(
      ({ id }) => !changes.newTexts.has(id),
    );
    for (const id of changes.newTexts.ids()) {
      for (const text of textsOf(valuesIn(after, changes.textAfter(id)), link)) values.push({ id, text });
    }
    const wanted = new Set(values.map(({ text }) => valueKey(key, text)));
    const found =
      target === session
        ? holdersAfter(changes, key, wanted)
        : await target!.read((snapshot) => holdersOf(snapshot, key, wanted));
    const broken = values.filter(({ text }) => !found.has(valueKey(key, text)));
    if (broken.length === 0) continue;
    const places = firstFew(broken, ({ id, text }) => `record ${id} ${quoted(text)}`);
    const amount = counted(broken.length, 'link that leads', 'links that lead');
    steps.push(`keep ${link.path} with ${amount} nowhere (${places})`);
  }
  return steps;
}
