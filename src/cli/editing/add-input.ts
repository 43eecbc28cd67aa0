import { QdbError } from '../../base/errors.js';
import { readQddbRecords, withSecondsAsDates } from '../../exchange/library.js';
import type { RecordInput, Relation } from '../../index.js';
import { Draft } from '../../records/drafts/draft.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { STANDARD_INPUT } from '../terminal/read-text.js';
import { problemsIn } from './problems.js';

/** These forms give no lines, so a problem is placed by its record. */
function addInputs(relation: Relation, records: readonly RecordInput[]): Promise<number[]> {
  return relation.transaction(async (batch) => {
    const ids: number[] = [];
    for (const record of records) {
      try {
        ids.push(await batch.add(withSecondsAsDates(batch.schema, record)));
      } catch (error) {
        if (!(error instanceof QdbError) || error.problems.length === 0) throw error;
        const place = `${STANDARD_INPUT}, record ${ids.length + 1}`;
        throw new QdbError(error.code, `${problemsIn(place, error.problems)}\nNothing was added.`);
      }
    }
    return ids;
  });
}

/** Adds the records of a text in our own format, or in one of Qddb's spellings. */
export async function addInput(relation: Relation, text: string, tcl: boolean): Promise<number[]> {
  const records = await readQddbRecords(text, STANDARD_INPUT, tcl);
  if (records) return addInputs(relation, records);
  const draft = Draft.isOne(text) ? Draft.read('add', text) : undefined;
  try {
    return draft ? (await relation[INTERNAL].saveDraft(draft)).added : await relation[INTERNAL].addTypedText(text);
  } catch (error) {
    if (!(error instanceof QdbError) || error.problems.length === 0) throw error;
    const problems = error.problems.map(({ message, line = 1 }) => ({
      message,
      line: draft?.fileLines[line - 1] ?? line,
    }));
    throw new QdbError(error.code, `${problemsIn(STANDARD_INPUT, problems)}\nNothing was added.`);
  }
}
