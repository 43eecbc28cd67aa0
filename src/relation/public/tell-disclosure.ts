import { QdbError } from '../../base/errors.js';
import { counted, firstFew } from '../../base/text.js';
import type { Session } from '../session.js';
import { shownRecords } from './shown-records.js';

/** The records that `Public` keeps back; undefined if there is none, or it cannot be answered. */
function hiddenIn(session: Session): Promise<number[] | undefined> {
  return session.read(async (snapshot) => {
    if (snapshot.schema.definition.public === undefined) return undefined;
    try {
      const { slots } = await shownRecords(session, snapshot);
      return Array.from(snapshot.live.slots()).flatMap((slot) => (slots.has(slot) ? [] : snapshot.idOf(slot)));
    } catch (error) {
      if (error instanceof QdbError) return undefined;
      throw error;
    }
  });
}

/**
 * Runs a change that tidies values and deletes no record, and warns if it has made records public. Whoever respells
 * "draft" is thinking of the spelling, and not of a `Public` that says `not Status=draft`.
 */
export async function tellingDisclosure<Report>(
  session: Session,
  { dryRun, onWarning }: { readonly dryRun?: boolean; readonly onWarning?: (message: string) => void },
  change: () => Promise<Report>,
): Promise<Report> {
  session.requireOwner('A change');
  const before = dryRun ? undefined : await hiddenIn(session);
  const report = await change();
  const after = before?.length ? await hiddenIn(session) : undefined;
  const stillHidden = new Set(after ?? before);
  const shown = before?.filter((id) => !stillHidden.has(id)) ?? [];
  if (shown.length > 0) {
    const which = firstFew(shown, (id) => `#${id}`);
    const message = `This has made ${counted(shown.length, 'record')} public (${which}). If that was not meant, undo it, or mend Public in the Schema.`;
    if (onWarning) onWarning(message);
    else session.reporter.warn(message);
  }
  return report;
}
