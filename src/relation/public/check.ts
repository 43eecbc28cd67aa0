import { messageOf, type Problem, QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { LinkEnd } from '../../query/context.js';
import { NAMES } from '../../reading/names.js';
import { marksPrivate } from '../../schema/private.js';
import type { Schema } from '../../schema/schema.js';
import type { Session } from '../session.js';
import { shownAttributes } from './public-schema.js';
import { PublicSession } from './public-session.js';
import { askPublic, shownRecords } from './shown-records.js';

/** The relations that the view's links lead to, as far as they keep something back. */
async function guardedTargets(session: Session, { all }: Schema): Promise<LinkEnd[]> {
  const ends = new Set<LinkEnd>();
  for (const { link, private: isPrivate } of all) {
    const end = link && link.relation !== '.' && !isPrivate && (await session.related.open(session, link.relation));
    // The check of the links tells of a Schema that cannot be read.
    if (
      end &&
      (await end.readSchema().then(
        () => marksPrivate(end.schema),
        () => false,
      ))
    )
      ends.add(end);
  }
  return [...ends];
}

/** Makes the view, and gives the reason if that fails. */
async function obstacleTo(session: Session, snapshot: Snapshot, warn: (message: string) => void) {
  const { schema } = snapshot;
  const targets = await guardedTargets(session, schema);
  if (!marksPrivate(schema) && targets.length === 0) return undefined;
  if (shownAttributes(schema, () => true).size === 0) return 'every attribute is private';
  const view = new PublicSession(session.shownFolder, session.fileSystem, session.reporter, session.features);
  let step = 'Public cannot be answered';
  try {
    const query = schema.definition.public;
    if (query !== undefined) (await askPublic(session, snapshot, query)).advice.warnings.forEach(warn);
    for (const end of targets) {
      step = `the Public of ${end.shownFolder}, which it links to, cannot be answered`;
      await end.read((theirs) => shownRecords(end, theirs));
    }
    step = 'its view cannot be made';
    await view.maker.survey();
    return undefined;
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
    return `${step}: ${error.problems?.[0]?.message ?? messageOf(error)}`;
  } finally {
    view.close();
  }
}

/** What keeps the public view from being shown, which a visitor is never told. */
export async function publicProblems(session: Session, snapshot: Snapshot): Promise<Problem[]> {
  const file = session.shown(NAMES.schema);
  const line = snapshot.schema.text.split('\n').findIndex((text) => /^[^#]*\bpublic\s*=/i.test(text)) + 1 || 1;
  const warn = (message: string) => session.reporter.warn(`${file}:${line}: warning: in Public: ${message}`);
  const obstacle = await obstacleTo(session, snapshot, warn);
  return obstacle ? [{ file, line, message: `the public is shown nothing, since ${obstacle}` }] : [];
}
