import { listed, type Problem, QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { keyAttribute, linksIn } from '../../schema/schema.js';
import { everyHeldValue } from '../writing/holders.js';
import type { JointWrite, Part } from '../writing/joint-write.js';
import type { ValueFault } from '../writing/refusal.js';
import { KeyCarrier } from './carry-keys.js';
import { linksBetween, neighboursLinkingTo } from './neighbours.js';
import { faultyNewLinks } from './new-links.js';

/** The links of other relations whose key attribute a change of Schema takes away. */
async function lostKeyAttributes(
  joint: JointWrite,
  { session, batch: { schema, changes } }: Part,
): Promise<ValueFault[]> {
  const problems: ValueFault[] = [];
  for (const other of changes.schema ? await neighboursLinkingTo(session) : []) {
    for (const { path, link } of linksBetween(
      other,
      joint.partOf(other)?.batch.changes.schemaAfter ?? other.schema,
      session,
    )) {
      const [was, is] = [keyAttribute(schema, link!.key), keyAttribute(changes.schemaAfter, link!.key)];
      if (typeof was === 'string' || typeof is !== 'string') continue;
      const command = `qdb schemamod ${other.shellName} --type ${path}=string`;
      const reason = `${path} in ${other.shownFolder} links here by ${link!.key}, but in the new Schema ${is}. Keep it, or change that link first`;
      problems.push({ attribute: was, reason, message: `${reason}: ${command}` });
    }
  }
  return problems;
}

/** Undoing an extraction gives the names back, and would leave the links that were made since as bare keys. */
function strandedKeys({ parts }: JointWrite, { batch: { schema, changes, takesBack } }: Part): ValueFault[] {
  if (!takesBack || takesBack.isExact || !changes.schema || parts.length === 1) return [];
  return linksIn(schema)
    .filter(({ path }) => !changes.schemaAfter.find(path)[0]?.link)
    .flatMap((attribute) =>
      [...everyHeldValue(changes.snapshot, attribute)]
        .filter(({ id }) => !changes.newTexts.has(id))
        .map(({ id, text }) => {
          const message = `${attribute.path} has linked to ${quoted(text)} since, and would no longer be a link. Undo that first`;
          return { id, attribute, message };
        }),
    );
}

/**
 * Carries the keys that a write changes to their links, and gives what stands in its way: lost keys that are linked to,
 * and new links that lead nowhere or in a circle. `write` refuses those, unless its task has called this to word them.
 */
export async function settleLinks(joint: JointWrite): Promise<ValueFault[]> {
  joint.linksAreSettled = true;
  for (const {
    batch: { changes },
  } of joint.parts) {
    if (!changes.schema || changes.schemaAfter.text === changes.schema.after) continue;
    changes.schemaAfter = (await import('../../schema/parse-schema.js')).parseSchema(changes.schema.after);
  }
  const carrier = new KeyCarrier(joint);
  let problems: ValueFault[] = await carrier.run();
  for (const part of joint.parts) {
    const own = [
      ...(await lostKeyAttributes(joint, part)),
      ...strandedKeys(joint, part),
      ...(await faultyNewLinks(joint, part, carrier)),
    ];
    const elsewhere = ({ id, message, reason }: ValueFault) => {
      const place = `${id === undefined ? 'In' : `Record ${id} of`} ${part.session.shownFolder}: `;
      return { message: place + message, reason: reason && place + reason };
    };
    problems = problems.concat(part === joint.parts[0] ? own : own.map(elsewhere));
  }
  return problems;
}

export function problemOf({ message, id, attribute, reason }: ValueFault): Problem {
  return { message, id, attribute: attribute?.path, ...(reason && { reason }) };
}

export async function refuseFaultyLinks(joint: JointWrite): Promise<void> {
  const problems = await settleLinks(joint);
  if (problems.length === 0) return;
  const { snapshot } = joint.parts[0]!.batch.changes;
  const subject = (id?: number) =>
    id === undefined ? '' : snapshot.slotOf(id) === undefined ? 'New record: ' : `Record ${id}: `;
  throw new QdbError('data', listed(problems.map(({ id, message }) => subject(id) + message)), {
    problems: problems.map(problemOf),
  });
}
