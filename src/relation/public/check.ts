import { messageOf, type Problem, QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { NAMES } from '../../reading/names.js';
import { marksPrivate } from '../../schema/private.js';
import type { Session } from '../session.js';
import { shownAttributes } from './public-schema.js';
import { askPublic } from './shown-records.js';

/** What keeps the public view from being made, which a visitor is never told. */
export async function publicProblems(session: Session, snapshot: Snapshot): Promise<Problem[]> {
  const { schema } = snapshot;
  if (!marksPrivate(schema)) return [];
  const file = session.shown(NAMES.schema);
  const line = schema.text.split('\n').findIndex((text) => /^[^#]*\bpublic\s*=/i.test(text)) + 1 || 1;
  const closed = (reason: string) => [{ file, line, message: `the public is shown nothing, since ${reason}` }];
  if (shownAttributes(schema, () => true).size === 0) return closed('every attribute is private');
  if (schema.definition.public === undefined) return [];
  try {
    const { advice } = await askPublic(session, snapshot, schema.definition.public);
    for (const warning of advice.warnings) session.reporter.warn(`${file}:${line}: warning: in Public: ${warning}`);
    return [];
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
    return closed(`Public cannot be answered: ${error.problems?.[0]?.message ?? messageOf(error)}`);
  }
}
