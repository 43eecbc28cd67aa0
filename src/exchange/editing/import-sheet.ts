import { describeProblem, listed, type Problem, QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { TextValues } from '../../records/values.js';
import type { Relation } from '../../relation/relation.js';
import type { Transaction } from '../../relation/writing/transaction.js';
import { deletedTexts, earlierValues } from '../importer/earlier-records.js';
import { type Lookalike, Lookalikes, sharedCount } from '../importer/lookalikes.js';
import type { Plan } from '../importer/plan.js';
import type { SourceRecords } from '../importer/source-records.js';
import { type Outcome, type Storing, storeInExisting } from '../importer/store-records.js';
import { badInput, type ImportContext, type Place, placeOf, type SourceRecord, VERSION_HEADING } from '../incoming.js';
import { flattened } from '../tabular/cells.js';
import { RecordFinder } from './find-record.js';
import { areSame, ValueMerger } from './merge-values.js';
import { MovedCells, type MovedColumn } from './moved-cells.js';
import { readRows } from './read-rows.js';
import { type SheetColumn, sheetColumns } from './sheet-columns.js';
import { isTyped, type SheetRow } from './sheet-row.js';
import { hashesOf, tagOf } from './version-cell.js';

const shown = (values: readonly string[]) => (values.length > 0 ? quoted(values.join('; ')) : 'nothing');

function problemAt({ origin, line }: Place, message: string, more: Partial<Problem> = {}): Problem {
  return { file: origin.file, line, message, ...more };
}

/** Puts the edits of a sheet for editing into one transaction. */
class SheetImport {
  readonly #columns: readonly SheetColumn[];
  readonly #finder: RecordFinder;
  readonly #transaction: Transaction;
  /** What `--prefer` settles. */
  readonly #conflicts: Problem[] = [];
  /** Edits for which the right record is not known. They stop the import whatever is preferred. */
  readonly #strays: Problem[] = [];
  readonly #remarks: Problem[] = [];
  /** The records that rows stand for, each with the row that was edited, if it was. */
  readonly #claimed = new Map<number, Place | undefined>();
  #deleted = 0;

  constructor(
    private readonly relation: Relation,
    private readonly plan: Plan,
    private readonly context: ImportContext,
    private readonly storing: Storing,
  ) {
    this.#transaction = storing.transaction;
    this.#columns = sheetColumns(plan.schema);
    this.#finder = new RecordFinder(relation, this.#transaction, this.#columns);
  }

  async run(records: SourceRecords): Promise<void> {
    const added: SourceRecord[] = [];
    const ownName = tagOf(this.relation.name);
    /** For each file, whether anything shows that it came from this relation. A clone can have another name. */
    const isOwn = new Map<string, boolean>();
    let firstOpenNumber = 0;
    const moved = new MovedCells();
    for await (const read of readRows(records, this.plan, this.#columns, moved)) {
      if (read.kind === 'new') {
        added.push(read.source);
        continue;
      }
      const { row, stated, differs } = read;
      const { file } = row.source.origin;
      firstOpenNumber = Math.max(firstOpenNumber, row.version.firstOpenNumber);
      if (!isOwn.get(file)) isOwn.set(file, row.version.relation === ownName || (await this.#finder.isRecognised(row)));
      if (differs || stated !== row.version.id) await this.#update(row, stated);
      else this.#passOver(stated, await this.#transaction.get(stated));
    }
    for (const [file, own] of isOwn) {
      if (own) continue;
      const what = `This sheet was exported from another relation: none of its records is in ${this.relation.name}.`;
      throw badInput(file, undefined, `${what} To add its rows as new records, use --drop ${VERSION_HEADING}.`);
    }
    for (const column of moved.columns()) this.#questionMove(column);
    await this.#addNew(added, firstOpenNumber);
    this.#conclude();
  }

  #questionMove({ heading, place, count, isTelling }: MovedColumn): void {
    const what = `Under ${heading}, ${count} cells hold what other rows were exported with, as if that column was sorted or shifted alone.`;
    const wayOut = 'Undo that in the spreadsheet. If it is meant, give --prefer sheet.';
    if (!isTelling || this.context.options.prefer === 'sheet') this.#remarks.push(problemAt(place, what));
    else this.#strays.push(problemAt(place, `${what} ${wayOut}`));
  }

  #passOver(id: number, record: StoredRecord | undefined): void {
    if (record) this.storing.matched++;
    else this.#deleted++;
    if (!this.#claimed.has(id)) this.#claimed.set(id, undefined);
  }

  async #update(row: SheetRow, stated: number): Promise<void> {
    const { source, version } = row;
    const found = await this.#finder.find(row, stated);
    const record = found.kind === 'record' ? found.record : undefined;
    const edits = row.against(record?.values ?? {});
    const isMisnumbered = found.kind === 'unknown' && stated !== version.id;
    if (edits.edited.length === 0 && !isMisnumbered)
      return this.#passOver(record?.id ?? stated, await this.#transaction.get(stated));
    if (found.kind === 'unknown') return void this.#strays.push(problemAt(source, found.reason));
    if (found.kind === 'deleted') {
      const what = `Record ${stated} was edited in the sheet, but has been deleted, and stays so. ${found.hint}`;
      return void this.#conflicts.push(problemAt(source, what.trim(), { id: stated }));
    }
    const { id } = found.record;
    const other = this.#claimed.get(id);
    if (other) {
      const what = `This row and ${placeOf(other)} both look like record ${id}. Remove one of them.`;
      return void this.#strays.push(problemAt(source, what));
    }
    this.#claimed.set(id, { origin: source.origin, line: source.line });
    const { prefer = 'relation' } = this.context.options;
    const merger = new ValueMerger(prefer);
    const patch = edits.patch(merger);
    const isChanging = Object.keys(patch).length > 0;
    for (const { attribute, sheet, relation } of merger.disagreements) {
      const what = `Record ${id}, ${attribute.path}: the sheet has ${shown(sheet.filter(isTyped))}, the relation ${shown(relation)}.`;
      this.#conflicts.push(problemAt(source, what, { id, attribute: attribute.path }));
    }
    this.storing.matched++;
    if (!isChanging) return;
    const isVouchedFor = found.isSure || stated !== version.id || (id === stated && (await this.#finder.descends(row)));
    const lost = isVouchedFor ? undefined : await this.#finder.lostName(edits);
    const doubt = found.doubt ?? (lost && `has another ${lost.path} now`);
    if (doubt) {
      const what = `Record ${id} ${doubt}. Make sure that it is the record that this row came from.`;
      this.#conflicts.push(problemAt(source, what, { id }));
      if (prefer === 'relation') return;
    }
    if (id !== version.id) this.#remarks.push(problemAt(source, `Record ${version.id} is now record ${id}.`));
    for (const { path } of merger.addedByBoth)
      this.#remarks.push(problemAt(source, `Both sides added to ${path} of record ${id}, and it has all of that.`));
    await this.storing.change(source, id, patch);
  }

  /** A new row has no version. So an earlier import of it shows only in a like record, added since the export. */
  async #addNew(sources: readonly SourceRecord[], firstOpenNumber: number): Promise<void> {
    if (sources.length === 0) return;
    const newer = await this.#finder.newerRecords(firstOpenNumber);
    const likeRecords = (hashes: ReadonlySet<string>) => newer.find(hashes).filter(({ id }) => !this.#claimed.has(id));
    const fresh: { source: SourceRecord; values: TextValues; hashes: Set<string> }[] = [];
    for (const source of sources) {
      const values = this.plan.converter.values(source);
      const hashes = this.#finder.hashesIn(values);
      if (hashes.size === 0) continue;
      const alike = likeRecords(hashes).filter(({ shared }) => shared === hashes.size);
      const same = await this.#firstThatHolds(alike, values);
      if (same) this.#passOver(same.id, same);
      else fresh.push({ source, values, hashes });
    }
    const deleted = new Lookalikes();
    for (const earlier of fresh.length > 0 ? await deletedTexts(this.relation, firstOpenNumber) : []) {
      if (earlier.undoes === undefined)
        deleted.add(earlier.id, this.#finder.hashesIn(earlierValues(this.relation, earlier)));
    }
    for (const { source, values, hashes } of fresh) {
      // The first value is most often the title or the accession number, and so counts for more.
      const isMuchLike = ({ shared, marks }: Lookalike) =>
        shared * 2 + sharedCount([...hashes].slice(0, 1), marks) > hashes.size;
      const live = likeRecords(hashes).find(isMuchLike);
      const like = live ?? deleted.find(hashes).find(isMuchLike);
      if (like) {
        const what = `This new row is much like ${live ? '' : 'the deleted '}record ${like.id}`;
        const why = 'which an earlier import may have made of it. With --prefer sheet it is added all the same.';
        this.#conflicts.push(problemAt(source, `${what}, ${why}`, { id: like.id }));
        if (this.context.options.prefer !== 'sheet') continue;
      }
      await this.storing.add(source, values);
    }
  }

  /** The first of these records that has just these values in the sheet's columns, apart from defaults. */
  async #firstThatHolds(records: readonly { id: number }[], values: TextValues): Promise<StoredRecord | undefined> {
    const { filled } = this.plan.converter;
    for (const { id } of records) {
      const record = (await this.#transaction.get(id))!;
      const isSame = ({ leaf, valuesOf }: SheetColumn) =>
        !filled.includes(leaf) ||
        (leaf.defaultValues.length > 0 && flattened(valuesOf(values)).length === 0) ||
        areSame([hashesOf(valuesOf(values))], [hashesOf(valuesOf(record.values))]);
      if (this.#columns.every(isSame)) return record;
    }
    return undefined;
  }

  #conclude(): void {
    const { options, notes } = this.context;
    const lines = (problems: readonly Problem[]) => listed(problems.map(describeProblem));
    const problems = [...this.#strays, ...(options.prefer ? [] : this.#conflicts)];
    if (problems.length > 0) {
      const wayOut =
        problems.length > this.#strays.length
          ? ' Where both sides have changed, mend the sheet, or choose with --prefer sheet or --prefer relation.'
          : '';
      throw new QdbError('conflict', `${lines(problems)}\nNothing was imported.${wayOut}`, { problems });
    }
    if (this.#conflicts.length > 0) notes.add(`Settled by --prefer ${options.prefer}:\n${lines(this.#conflicts)}`);
    if (this.#remarks.length > 0) notes.add(lines(this.#remarks));
    if (this.#deleted > 0)
      notes.add(`Left out ${counted(this.#deleted, 'row whose record has', 'rows whose records have')} been deleted.`);
  }
}

/** Imports a sheet that `export --for-editing` wrote. */
export function importSheet(
  relation: Relation,
  plan: Plan,
  records: SourceRecords,
  context: ImportContext,
): Promise<Outcome> {
  const { key, split = {} } = context.options;
  if (Object.keys(split).length > 0)
    throw new QdbError('usage', 'A sheet for editing has a semicolon between repeats. Leave --split out.');
  if (key !== undefined) {
    const what = 'This sheet is for editing, so --key is not used, and only its edits count.';
    context.notes.add(`${what} To overwrite the records with it, add --drop ${VERSION_HEADING}.`);
  }
  return storeInExisting(relation, plan, context, (storing) =>
    new SheetImport(relation, plan, context, storing).run(records),
  );
}
