import { readdirSync } from 'node:fs';
import { describeProblem, type Problem } from '../base/errors.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { NAMES } from '../reading/names.js';
import { lineCounter } from '../records/lines.js';
import { faultsOfEntry, type PlacedFault } from '../records/mistakes.js';
import { type Entry, parseEntries } from '../records/parse-records.js';
import { everyValue } from '../records/rules.js';
import { clashesOf } from './clashes.js';
import { warnOfCutRecords } from './cut-records.js';
import { learnFiles } from './files/known-files.js';
import { fileChecker } from './files/record-files.js';
import { warnOfMissingDriver } from './git/missing-driver.js';
import { passages } from './passages.js';
import { pictureChecker } from './pictures/check.js';
import { publicProblems } from './public/check.js';
import { doubledValues, numberIsTaken, numberProblem, uniqueKey } from './record-checks.js';
import type { Session } from './session.js';
import { notUnique } from './writing/unique-values.js';

/** Notes a record's `unique` values, and gives a fault for each that an earlier record has. */
function repeatedValues(holders: Map<string, number>, id: number, entry: Entry): PlacedFault[] {
  return everyValue(entry.fields).flatMap(({ attribute, text, start }) => {
    if (!attribute.unique) return [];
    const key = uniqueKey(attribute, text);
    const holder = holders.get(key) ?? id;
    holders.set(key, holder);
    return holder === id ? [] : [{ attribute, start, message: notUnique(attribute, text, holder) }];
  });
}

/** Every mistake in a relation's text, read in full and without trust in what the index has counted. */
export async function checkRelation(session: Session): Promise<Problem[]> {
  await warnOfMissingDriver(session);
  return session.read((snapshot) => problemsOf(session, snapshot));
}

async function problemsOf(session: Session, snapshot: Snapshot): Promise<Problem[]> {
  const { schema, live } = snapshot;
  const problems: Problem[] = [];
  const holders = new Map<string, number>();
  const renumbered: Problem[] = [];
  const pictureFaults = await pictureChecker(session, snapshot);
  const fileFaults = fileChecker(session.folder, schema);
  await learnFiles(session, snapshot);
  const links = schema.all.some(({ link }) => link)
    ? await (await import('./links/check.js')).linkChecker(session, snapshot)
    : undefined;
  problems.push(...(links?.problems ?? []));
  for (const { name, bytes, firstLine, firstSlot } of passages(snapshot)) {
    const file = session.shown(name);
    const lineOf = lineCounter(bytes, firstLine);
    for (const [index, entry] of parseEntries(schema, bytes).entries()) {
      const slot = firstSlot + index;
      // A version that a pending change replaces is on its way out, and its mistakes with it.
      if (entry.kind === 'record' && !live.has(slot)) continue;
      const id = entry.kind === 'record' ? snapshot.idOf(slot) : undefined;
      let faults = faultsOfEntry(schema, bytes, entry);
      if (id !== undefined)
        faults = faults.concat(
          doubledValues(everyValue(entry.fields)),
          repeatedValues(holders, id, entry),
          pictureFaults(entry),
          fileFaults(entry),
        );
      if (id !== undefined && links) faults = faults.concat(links.faultsOf(id, entry));
      if (id !== undefined && entry.number !== undefined && entry.number !== id) {
        const message = `warning: ${numberIsTaken(entry.number, id)}`;
        renumbered.push({ file, line: lineOf(entry.start), message });
      }
      const tooHigh = numberProblem(entry.number, snapshot.unnumberedCount);
      if (tooHigh) faults.push({ start: entry.start, message: tooHigh });
      for (const { start, message, attribute } of faults.sort((a, b) => a.start - b.start)) {
        problems.push({ file, line: lineOf(start), message, id, attribute: attribute?.path });
      }
    }
  }
  for (const warning of renumbered) session.reporter.warn(describeProblem(warning));
  warnOfCutRecords(session, snapshot);
  // What an editor or a sync tool has saved beside Stable may hold work that the user believes is in it.
  for (const name of readdirSync(session.folder).filter((file) => /^stable(\.txt|.*conflict.*)$/i.test(file))) {
    const message = `warning: this file is not loaded. Copy what you need from it into ${NAMES.stable}, and remove it`;
    session.reporter.warn(describeProblem({ file: session.shown(name), line: 1, message }));
  }
  const message = 'is not named by a record number, so it is not loaded. Copy what you need from it, and remove it';
  const strays = snapshot.survey.strays.map((name) => ({
    file: session.shown(name),
    line: 1,
    message: `this file ${message}`,
  }));
  return [...problems, ...clashesOf(session, snapshot), ...strays, ...(await publicProblems(session, snapshot))];
}
