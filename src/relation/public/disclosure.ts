// Whoever respells "draft" is thinking of the spelling, and not of a `Public` that says `not Status=draft`. So a change
// that tidies values may make no record public.
import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { counted } from '../../base/text.js';
import type { JointWrite } from '../writing/joint-write.js';
import { newlyPublic } from './newly-public.js';

const MOST_NAMED = 5;

/** Says which records a write would make public, if any. Where that cannot be told, it only warns. */
export async function disclosureBy(joint: JointWrite): Promise<string | undefined> {
  const found = await newlyPublic(joint).catch((error) => {
    if (!(error instanceof QdbError)) throw error;
    joint.parts[0]!.session.reporter.warn(error.message);
    return [];
  });
  if (found.length === 0) return undefined;
  const places = Array.from(
    groupBy(found, ({ relation }) => relation),
    ([relation, records]) => {
      const named = records.slice(0, MOST_NAMED).map(({ id }) => `#${id}`);
      const which = `${named.join(', ')}${records.length > MOST_NAMED ? ', …' : ''}`;
      return `${counted(records.length, 'record')} of ${relation} (${which})`;
    },
  );
  const wayOut = 'First mend Public in the Schema, or publish by "qdb set" what is meant to be.';
  return `This would make ${places.join(' and ')} public. ${wayOut}`;
}

export async function refuseDisclosure(joint: JointWrite): Promise<void> {
  const disclosure = await disclosureBy(joint);
  if (disclosure) throw new QdbError('data', `${disclosure} Nothing was changed.`);
}
