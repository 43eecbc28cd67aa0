import { describeProblem, type Problem, QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { NAMES } from '../../reading/names.js';
import type { KeyDirectory } from '../../records/links/key-directory.js';
import { keyOfLink, leadsNowhere, makesCycle, targetIsMissing } from '../../records/links/link-faults.js';
import { ParentLinks } from '../../records/links/parent-links.js';
import type { PlacedFault } from '../../records/mistakes.js';
import type { Entry } from '../../records/parse-records.js';
import { everyValue, valueKey } from '../../records/rules.js';
import { lineOfAttribute } from '../../schema/edit-schema.js';
import { type Attribute, linksIn, withRole } from '../../schema/schema.js';
import type { Session } from '../session.js';
import { everyHeldValue } from '../writing/holders.js';
import { keyDirectoryOf } from './keys.js';
import { areNeighbours, relationAt } from './neighbours.js';

/** Each suggestion takes a pass over all keys. */
const MOST_SUGGESTIONS = 100;

/** The keys that a link can have, or why it cannot be followed. */
async function keysFor(session: Session, snapshot: Snapshot, link: Attribute, target: Session | undefined) {
  const read = async (of: Snapshot) => {
    const key = keyOfLink(link, of.schema);
    return typeof key === 'string' ? key : keyDirectoryOf(target!, of, key);
  };
  if (!target) return targetIsMissing(link);
  if (target === session) return read(snapshot);
  try {
    return await target.read(read);
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
    return `${link.path} links to ${link.link!.relation}, which cannot be read. Run: qdb check ${target.shellName}`;
  }
}

function parentLinksIn(snapshot: Snapshot, parent: Attribute): ParentLinks {
  const key = keyOfLink(parent, snapshot.schema) as Attribute;
  return new ParentLinks(key, everyHeldValue(snapshot, key), everyHeldValue(snapshot, parent));
}

/** What is wrong with the links that a Schema declares, and a function for the faults in a record's links. */
export async function linkChecker(session: Session, snapshot: Snapshot) {
  const { schema } = snapshot;
  const problems: Problem[] = [];
  const directories = new Map<Attribute, KeyDirectory>();
  for (const link of linksIn(schema)) {
    const place = { file: session.shown(NAMES.schema), line: lineOfAttribute(schema, link), attribute: link.path };
    const target = relationAt(session, link.link!.relation);
    const keys = await keysFor(session, snapshot, link, target);
    if (typeof keys === 'string') problems.push({ ...place, message: keys });
    else directories.set(link, keys);
    if (target && !areNeighbours(session.folder, target.folder)) {
      const message = `warning: ${link.path} is not protected, since ${target.shownFolder} lies in another folder: a record can be deleted there, or its key changed, without regard to these links`;
      session.reporter.warn(describeProblem({ ...place, message }));
    }
  }
  const parent = withRole(schema, 'parent');
  const parents = parent && parentLinksIn(snapshot, parent);
  const hints = new Map<string, string>();
  const faultsOf = (id: number, entry: Entry): PlacedFault[] =>
    everyValue(entry.fields).flatMap(({ attribute, text, start }) => {
      const directory = directories.get(attribute);
      if (directory && !directory.has(text)) {
        const asked = `${attribute.index} ${valueKey(attribute, text)}`;
        if (!hints.has(asked) && hints.size < MOST_SUGGESTIONS) hints.set(asked, directory.suggestion(text));
        return { attribute, start, message: leadsNowhere(attribute, text) + (hints.get(asked) ?? '') };
      }
      const way = attribute === parent && parents!.cycleThrough(id, text);
      return way ? { attribute, start, message: makesCycle(attribute, way) } : [];
    });
  return { problems, faultsOf };
}
