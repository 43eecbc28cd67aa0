import { describeProblem, listed, QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { difference } from '../../records/difference.js';
import { BELONGS_NOWHERE, type Draft, type DraftProblem, overwriteQuestion } from '../../records/drafts/draft.js';
import {
  bodyOf,
  type Entered,
  enteredRecords,
  hasComments,
  newText,
  storedText,
} from '../../records/drafts/entered-text.js';
import { withoutUntouchedGroups } from '../../records/drafts/template.js';
import { plainLines } from '../../records/encoding.js';
import { formatHeader } from '../../records/format-record.js';
import { faultsOfEntry, type PlacedFault } from '../../records/mistakes.js';
import { type Entry, type Field, type Instance, isPresent, parseRecord } from '../../records/parse-records.js';
import { everyValue, newFaults, withDatesResolved } from '../../records/rules.js';
import { type StoredRecord, versionOf } from '../../records/stored-record.js';
import type { Session } from '../session.js';
import type { Batch } from './batch.js';
import type { ChangeSummary } from './change-set.js';
import type { JointWrite } from './joint-write.js';
import type { ValueFault } from './refusal.js';
import { TypedPaths } from './typed-paths.js';
import { write } from './write.js';

/** Takes the records of one text into a batch, and gathers all their problems, each with its line. */
class TextEntry {
  readonly #problems: DraftProblem[] = [];
  #isConflict = false;
  /** The number that each record of the text is stored under, by its place in the text. */
  readonly #ids: (number | undefined)[] = [];
  readonly #seen = new Set<number>();

  constructor(
    private readonly batch: Batch,
    private readonly text: string,
    private readonly draft?: Draft,
    private readonly paths?: TypedPaths,
  ) {}

  async run(joint: JointWrite): Promise<ChangeSummary> {
    for (const entered of enteredRecords(this.batch.schema, this.text)) {
      this.#ids.push(await (this.draft?.purpose === 'edit' ? this.#edit(entered) : this.#add(entered)));
    }
    if (this.#ids.length === 0 && this.draft && /\S/.test(this.text)) {
      this.#problems.push({ line: 1, message: 'There are only comments here, and no record to keep them in' });
    }
    this.#noteAtValues(this.batch.unique.violations());
    if (this.#problems.length === 0 && joint.needsLinksSettled) {
      this.#noteAtValues(await (await import('../links/settle-links.js')).settleLinks(joint));
    }
    if (this.#problems.length === 0) return this.batch.changes.summary();
    const problems = this.#problems.sort((a, b) => a.line! - b.line!);
    throw new QdbError(this.#isConflict ? 'conflict' : 'data', listed(problems.map(describeProblem)), { problems });
  }

  async #add(entered: Entered): Promise<number | undefined> {
    const { batch } = this;
    const { entry } = entered;
    if (entry.kind === 'deleted') return this.#refuse(entered, '"%0 I" marks a deleted record, which cannot be added');
    const fromTemplate = this.draft?.purpose === 'add';
    const typed = fromTemplate ? withoutUntouchedGroups(entry.fields) : entry.fields;
    if (entry.mistakes.length === 0 && !entry.fields.some(isPresent)) {
      return hasComments(entered) ? this.#refuse(entered, 'This record has comments, but no values') : undefined;
    }
    const instances = await batch.completed(this.paths?.inInstances(typed) ?? typed, fromTemplate);
    const id = batch.freshNumber();
    const faults = faultsOfEntry(batch.schema, entered.bytes, holding(entry, instances));
    for (const fault of faults) this.#note(entered, fault);
    batch.put(id, newText(batch.schema, entered, id, instances), instances);
    return id;
  }

  async #edit(entered: Entered): Promise<number | undefined> {
    const { number: id, kind, mistakes } = entered.entry;
    if (!entered.hasHeader) return this.#refuse(entered, BELONGS_NOWHERE);
    if (id === undefined) return this.#add(entered);
    const opened = this.draft!.versions.get(id);
    const anew = 'To add this as a new record, take the number off its "%0" line';
    if (this.#seen.has(id)) return this.#refuse(entered, `Record ${id} stands here twice. ${anew}`);
    this.#seen.add(id);
    const typed = formatHeader(id) + bodyOf(entered);
    const deletes = kind === 'deleted';
    if (!deletes && versionOf(typed) === opened) return undefined;

    const current = this.batch.changes.recordAfter(id);
    if (deletes ? !current : current?.version === versionOf(typed)) return undefined;
    if (!current || current.version !== opened) return this.#refuseConflict(entered, typed, current, anew);
    if (deletes) {
      this.batch.changes.delete(id);
      return undefined;
    }
    if (mistakes.length === 0 && !entered.entry.fields.some(isPresent) && Object.keys(current.values).length > 0) {
      return this.#refuse(entered, `Record ${id} has no values left. To delete it, change its "%0 V" to "%0 I"`);
    }
    await this.#replace(entered, current);
    return id;
  }

  async #replace(entered: Entered, { id, text }: StoredRecord): Promise<void> {
    const { schema } = this.batch;
    const bytes = Buffer.from(text);
    const old = parseRecord(schema, bytes)!;
    const { fields } = entered.entry;
    const instances = await withDatesResolved(this.paths?.inInstances(fields, old.fields) ?? fields, old.fields);
    const faults = faultsOfEntry(schema, entered.bytes, holding(entered.entry, instances));
    for (const fault of newFaults(faultsOfEntry(schema, bytes, old), faults)) this.#note(entered, fault, id);
    this.batch.put(id, storedText(schema, entered, id, instances), instances, old.fields);
  }

  #refuseConflict(entered: Entered, typed: string, current: StoredRecord | undefined, anew: string): undefined {
    const id = entered.entry.number!;
    const wasOpened = this.draft!.versions.has(id);
    this.#isConflict ||= wasOpened;
    if (!current) {
      return this.#refuse(entered, `${wasOpened ? 'Someone else has deleted' : 'There is no'} record ${id}. ${anew}`);
    }
    const message = wasOpened
      ? `Someone else has changed record ${id} since it was opened`
      : `Record ${id} was not opened for this edit. ${anew}`;
    const detail = [
      'From what is stored now (-) to yours (+):',
      ...difference(current.text, entered.entry.kind === 'deleted' ? '' : typed),
      'To leave it as stored, take the record out of this file. Else bring their change into yours, and answer yes:',
      overwriteQuestion(current),
    ].join('\n');
    this.#problems.push({ id, line: entered.lineOf(entered.entry.start), message, detail });
    return undefined;
  }

  /** Such problems are rare, so the text is read again for their lines. */
  #noteAtValues(faults: readonly ValueFault[]): void {
    if (faults.length === 0) return;
    const byId = groupBy(faults, ({ id }) => id ?? null);
    let place = 0;
    for (const entered of enteredRecords(this.batch.schema, this.text)) {
      const id = this.#ids[place++] ?? entered.entry.number ?? -1;
      const values = groupBy(byId.has(id) ? everyValue(entered.entry.fields) : [], ({ text }) => text);
      for (const { attribute, text, message } of byId.get(id) ?? []) {
        const field = values.get(text ?? '')?.find((value) => value.attribute === attribute);
        this.#note(entered, { message, attribute, start: (field ?? entered.entry).start });
      }
      byId.delete(id);
    }
    for (const { message } of [...byId.values()].flat()) this.#problems.push({ line: 1, message });
  }

  #refuse(entered: Entered, message: string): undefined {
    this.#note(entered, { message, start: entered.entry.start });
    return undefined;
  }

  #note(entered: Entered, { message, attribute, start }: PlacedFault, id?: number): void {
    this.#problems.push({ line: entered.lineOf(start), message, id, attribute: attribute?.path });
  }
}

/** Instances made from fields keep their places, so that their faults have lines. */
function holding(entry: Entry, instances: readonly Instance[]): Entry {
  return { ...entry, fields: instances as Field[] };
}

/** Adds the records of a text under fresh numbers, or refuses them all. */
export async function addText(session: Session, text: string, paths?: TypedPaths): Promise<number[]> {
  if (!text.isWellFormed()) throw new QdbError('data', 'The text holds half of a character, which UTF-8 cannot store.');
  return (await write(session, (batch, joint) => new TextEntry(batch, plainLines(text), undefined, paths).run(joint)))
    .added;
}

export function saveDraft(session: Session, draft: Draft): Promise<ChangeSummary> {
  const paths = new TypedPaths(session);
  return write(session, (batch, joint) => new TextEntry(batch, draft.text, draft, paths).run(joint));
}
