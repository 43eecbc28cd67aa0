import { listed, QdbError } from '../../base/errors.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import { InputReader, type RecordInput } from '../../records/input.js';
import { type Instance, isPresent, parseRecord } from '../../records/parse-records.js';
import { patchRecord } from '../../records/patch.js';
import { everyValue, faultsIn, newFaults, withDatesResolved } from '../../records/rules.js';
import { numberedText, type StoredRecord, versionOf } from '../../records/stored-record.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { textAtVersion } from '../history/look-ups.js';
import { problemOf, settleLinks } from '../links/settle-links.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { outsidePaths } from '../writing/confined-paths.js';
import type { JointWrite } from '../writing/joint-write.js';
import { refusal, type ValueFault } from '../writing/refusal.js';
import { write } from '../writing/write.js';
import { findAgain } from './find-again.js';
import type { Form, FormProblem, Obstacle, SavedForm } from './form.js';
import { mergeForm } from './merge-form.js';
import { keepReceipt, savedBefore } from './receipts.js';
import { misplacedRegions, withRegionsInPlace } from './regions.js';
import { FormUploads } from './uploads.js';

/** One sending of a form, with the lock held. */
class FormSave {
  readonly #schema: Schema;
  readonly #uploads: FormUploads;
  #faults: ValueFault[] = [];
  #warnings: string[] = [];

  constructor(
    private readonly session: Session,
    private readonly batch: Batch,
    private readonly form: Form,
    fileOf: (key: string) => string,
  ) {
    this.#schema = batch.schema;
    this.#uploads = new FormUploads(session.folder, fileOf);
  }

  async run(joint: JointWrite): Promise<SavedForm | Obstacle> {
    const { session, batch, form } = this;
    const { snapshot } = batch.changes;
    const earlier = savedBefore(session, snapshot, form.key);
    if (earlier) return earlier;
    if (form.schema !== this.#schema.text) return { kind: 'schema' };
    const values = this.#read(form.values);
    if (!(await this.#uploads.plan([...values.values()].flat()))) return { kind: 'uploads' };
    const { record, likely } = form.opened && !form.asNew ? findAgain(snapshot, form.opened) : {};
    if (form.opened && !form.asNew && !record) return { kind: 'gone', likely };

    const id = record?.id ?? batch.freshNumber();
    const before = await this.#patched(this.#openedText(id), this.#read(form.before ?? {}));
    let text = await this.#patched(before, values);
    const merged = record !== undefined && record.version !== versionOf(before);
    if (merged) {
      const texts = { before, mine: text, theirs: record.text };
      const { body, conflicts } = mergeForm(this.#schema, texts, [...values.values()].flat(), form.choices);
      if (conflicts.length > 0) return { kind: 'conflicts', conflicts };
      const placed = withRegionsInPlace(this.#schema, texts, formatHeader(id) + body);
      [text, this.#faults, this.#warnings] = [placed.text, placed.faults, placed.warnings];
    }
    const saved = { id, paths: this.#uploads.paths, merged };
    if (text !== record?.text) await this.#put(joint, id, text, record);
    this.#uploads.store(joint.parts[0]!.writer!, text);
    keepReceipt(session, form.key, batch.changes.textAfter(id), saved);
    for (const warning of this.#warnings) session.reporter.warn(warning);
    return saved;
  }

  #read(input: RecordInput): Map<Attribute, Instance[]> {
    const reader = new InputReader(this.#schema);
    const named = reader.named(input);
    if (reader.faults.length > 0) throw refusal('The form', undefined, reader.faults);
    return named;
  }

  #openedText(id: number): string {
    const { opened } = this.form;
    if (!opened) return formatHeader(id);
    const text = numberedText(opened.text, id);
    const entry = parseRecord(this.#schema, text);
    if (
      text.isWellFormed() &&
      !/\n[ \t\r]*\n/.test(text) &&
      entry?.kind !== 'deleted' &&
      entry?.end === Buffer.byteLength(text)
    )
      return text;
    throw new QdbError('usage', 'The opened text must be that of one record, as it was given.');
  }

  /** No default is filled in: the form has shown them, and what was cleared stays so. */
  async #patched(text: string, values: ReadonlyMap<Attribute, Instance[]>): Promise<string> {
    const entry = parseRecord(this.#schema, text)!;
    const changes = new Map<Attribute, Instance[]>();
    for (const attribute of this.#schema.attributes.filter((one) => values.has(one))) {
      changes.set(attribute, await withDatesResolved(this.#uploads.withPaths(values.get(attribute)!), entry.fields));
    }
    if (!this.form.opened) return text + formatInstances([...changes.values()].flat());
    return patchRecord(Buffer.from(text), entry, changes);
  }

  /** Makes every check before it refuses, so that the user learns of all faults at once. */
  async #put(joint: JointWrite, id: number, text: string, record: StoredRecord | undefined): Promise<void> {
    const { batch, session } = this;
    const schema = this.#schema;
    const [{ fields }, olds] = [parseRecord(schema, text)!, record && parseRecord(schema, record.text)!.fields];
    const faultsOf = (lines: string): ValueFault[] =>
      faultsIn(schema, schema.attributes, parseRecord(schema, lines)!.fields).map((one) => ({
        ...one,
        text: one.at?.text || undefined,
      }));
    batch.put(id, text, fields, olds);
    const outside = outsidePaths(session.folder, batch.changes, id).filter(
      (fault) => !this.#uploads.files.has(fault.text) && !this.#hadBeforeDeletion(fault),
    );
    const faults: ValueFault[] = [
      ...this.#faults,
      ...newFaults(record ? faultsOf(record.text) : [], faultsOf(text)),
      ...batch.unique.violations(),
      ...outside,
      // The size of a picture that may not be named is nobody's business.
      ...(outside.length > 0 ? [] : await misplacedRegions(session, record?.text ?? '', text, this.#uploads.files)),
      ...(joint.needsLinksSettled ? await settleLinks(joint) : []),
    ];
    if (faults.length === 0 && !fields.some(isPresent)) faults.push({ message: 'A record needs at least one value' });
    if (faults.length === 0) return joint.verify();
    const problems = faults.map(
      (fault): FormProblem => ({ ...problemOf({ ...fault, id: record?.id }), value: this.#typed(fault.text) }),
    );
    throw new QdbError('data', listed(faults.map(({ message }) => message)), { problems });
  }

  /** A record that is kept as a new one keeps its paths, wherever they lead, if the history vouches for its text. */
  #hadBeforeDeletion({ attribute, text }: ValueFault): boolean {
    const { opened, asNew } = this.form;
    const known = opened && asNew && textAtVersion(this.session, opened.id, versionOf(opened.text));
    const values = known ? everyValue(parseRecord(this.#schema, known)!.fields) : [];
    return values.some((one) => one.attribute === attribute && one.text === text);
  }

  /** A value as the form has it. */
  #typed(text: string | undefined): string | undefined {
    const [upload, path] = Object.entries(this.#uploads.paths).find(([, path]) => text?.endsWith(path)) ?? [];
    return path ? text!.slice(0, -path.length) + upload : text;
  }
}

/** `fileOf` gives the file that holds the upload of a key. */
export function saveForm(session: Session, form: Form, fileOf: (key: string) => string): Promise<SavedForm | Obstacle> {
  return write(session, (batch, joint) => new FormSave(session, batch, form, fileOf).run(joint));
}
