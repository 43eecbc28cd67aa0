import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { messageOf, QdbError, systemCode, unlessRefused } from '../../base/errors.js';
import { numberInName } from '../../keywords/pending.js';
import { parseKeptNumbers } from '../../reading/kept-numbers.js';
import { NAMES } from '../../reading/names.js';
import { keptNumberText, numberFloor } from '../../reading/pending-files.js';
import { TextChanged } from '../../reading/storage.js';
import { type Survey, type SurveyedFile, surveyFiles } from '../../reading/survey.js';
import { readSurveyed } from '../../reading/text-file.js';
import { decodeFile } from '../../records/encoding.js';
import { keyOfLink, targetIsMissing } from '../../records/links/link-faults.js';
import { evenSpread } from '../../records/roles/even-spread.js';
import { guessRoles, RECORDS_LOOKED_AT } from '../../records/roles/guess-roles.js';
import { textValuesOf, valuesAt } from '../../records/values.js';
import { titleFrom } from '../../schema/labels.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { disk } from '../../store/disk.js';
import { uniqueKey } from '../record-checks.js';
import { giveNumbers, type Numbers, type SavedNumbers } from './numbers.js';
import { entryOf, type Holding, type NotedValue, type TypedRecord } from './paragraph.js';
import { TypedFile } from './typed-file.js';

/** Where a link leads. */
export interface LinkEnd {
  readonly target: TypedRelation;
  readonly key: Attribute;
}

/** A file that was changed within the clock's last tick may change again unseen, so it is read once more later. */
const stateOf = ({ path, stamp }: SurveyedFile) => `${path} ${stamp.mark} ${stamp.settled}`;

/**
 * A relation as an editor has it: the open files as they are being typed, and the others as they are saved.
 * It only reads. No index is built, and the history sees nothing.
 */
export class TypedRelation {
  /** As it is saved. */
  schema: Schema | undefined;
  /** Why there is no Schema, or why the relation's files cannot be read. */
  problem: string | undefined;
  /** `Stable`, then the pending files. These and `numbers` are as of the last `settle`. */
  files: TypedFile[] = [];
  numbers: Numbers = { unnumbered: 0, next: 1, replaced: new Map() };
  #survey: Survey | undefined;
  #seen = '';
  #savedNumbers: SavedNumbers = { floor: 1, kept: [] };
  readonly #open = new Map<string, TypedFile>();
  #saved = new Map<string, { state: string; file: TypedFile }>();
  #holdings = new Map<string | number, Holding>();
  #round = 0;
  #isSettled = false;
  #titles: readonly Attribute[][] | undefined;

  constructor(
    /** Its real path. */
    readonly folder: string,
    readonly all: TypedRelations,
  ) {
    this.look();
  }

  /** Looks at the disk, and tells whether anything has changed there. */
  look(): boolean {
    const before = `${this.#seen}${this.problem}`;
    try {
      const survey = surveyFiles(disk, this.folder);
      const seen = `${survey.mark} ${survey.settled}`;
      if (seen === this.#seen) return false;
      const text = decodeFile(readSurveyed(disk, survey.schema));
      if (text !== this.schema?.text) this.#use(parseSchema(text, join(this.folder, NAMES.schema)));
      this.#savedNumbers = { floor: numberFloor(survey), kept: parseKeptNumbers(keptNumberText(survey)) };
      [this.#survey, this.#seen, this.problem, this.#isSettled] = [survey, seen, undefined, false];
    } catch (error) {
      this.#fail(error);
    } finally {
      disk.closeFiles();
    }
    return before !== `${this.#seen}${this.problem}`;
  }

  open(file: TypedFile): void {
    this.#open.set(file.name, file);
    this.touch();
  }

  close({ name }: TypedFile): void {
    this.#open.delete(name);
    this.touch();
  }

  /** To be called after an edit of an open file. */
  touch(): void {
    this.#isSettled = false;
  }

  /** Reads what has not been read, gives each record its number, and finds who first has each unique value. */
  settle(): this {
    if (this.#isSettled) return this;
    this.files = this.#gatherFiles();
    for (const file of this.files) file.readBy(this.folder, this.schema);
    const round = ++this.#round;
    const [stable, ...pending] = this.files;
    this.numbers = giveNumbers(stable!, pending, this.#savedNumbers, round, (number) => this.#holding(number));
    for (const { records } of this.files) {
      for (const record of records) {
        if (record.id === undefined) continue;
        for (const value of record.uniques) {
          const holding = this.#holdingOf(value.attribute, value);
          if (holding.round === round) continue;
          holding.round = round;
          holding.record = record;
        }
      }
    }
    this.#isSettled = true;
    return this;
  }

  /** The first record that has this value in the unique attribute `key`. */
  holderOf(key: Attribute, value: NotedValue): TypedRecord | undefined {
    const { round, record } = this.#holdingOf(key, value);
    return round === this.#round ? record : undefined;
  }

  /** The records that count. */
  liveRecords(): TypedRecord[] {
    return this.files.flatMap(({ records }) => records.filter(({ id }) => id !== undefined));
  }

  /** Where a link of this relation's Schema leads, or why it cannot be followed. The target may need to `settle`. */
  endOf(link: Attribute): LinkEnd | string {
    const path = link.link!.relation;
    const target = path === '.' ? this : this.all.at(resolve(dirname(this.folder), path));
    if (!target) return targetIsMissing(link);
    if (!target.schema) return `${link.path} links to ${path}, which cannot be read: ${target.problem}`;
    const key = keyOfLink(link, target.schema);
    return typeof key === 'string' ? key : { target, key };
  }

  /** Empty for a record that has none. A draft's records may be asked for too. */
  titleOf(record: TypedRecord): string {
    if (record.title !== undefined) return record.title;
    const values = this.#valuesOf(record);
    record.title = (titleFrom(this.#titleAttributes(), (part) => valuesAt(values, part)[0]) ?? '').replace(/\s+/g, ' ');
    return record.title;
  }

  #valuesOf(record: TypedRecord) {
    return textValuesOf(entryOf(this.schema!, record).fields);
  }

  #titleAttributes(): readonly Attribute[][] {
    if (this.#titles) return this.#titles;
    const spread = evenSpread(this.liveRecords(), RECORDS_LOOKED_AT).map((record) => this.#valuesOf(record));
    this.#titles = guessRoles(this.schema!, spread).titles;
    return this.#titles;
  }

  #use(schema: Schema | undefined): void {
    [this.schema, this.#titles, this.#holdings, this.#isSettled] = [schema, undefined, new Map(), false];
  }

  #fail(error: unknown): void {
    this.#seen = '';
    // A writer is at work, and the next look will see what it has left.
    if (error instanceof TextChanged) return;
    if (!(error instanceof QdbError || systemCode(error))) throw error;
    this.problem = messageOf(error).split('\n')[0];
    if (this.schema) this.#use(undefined);
  }

  #gatherFiles(): TypedFile[] {
    const files = new Map(this.#open);
    const earlier = this.#saved;
    this.#saved = new Map();
    for (const surveyed of this.#survey && this.schema ? [this.#survey.stable, ...this.#survey.pending] : []) {
      const { name } = surveyed;
      if (files.has(name)) continue;
      const saved = earlier.get(name) ?? { state: '', file: new TypedFile(name, 'none', '') };
      try {
        if (saved.state !== stateOf(surveyed)) saved.file.edit(undefined, decodeFile(readSurveyed(disk, surveyed)));
        saved.state = stateOf(surveyed);
      } catch (error) {
        this.#fail(error);
      } finally {
        disk.closeFiles();
      }
      this.#saved.set(name, saved);
      files.set(name, saved.file);
    }
    const stable = files.get(NAMES.stable) ?? new TypedFile(NAMES.stable, 'none', '');
    files.delete(NAMES.stable);
    const isChange = ({ name }: TypedFile) => Number(name.startsWith(NAMES.changes));
    const inOrder = (a: TypedFile, b: TypedFile) =>
      isChange(a) - isChange(b) || numberInName(a.name) - numberInName(b.name);
    return [stable, ...[...files.values()].sort(inOrder)];
  }

  #holdingOf(key: Attribute, value: NotedValue): Holding {
    if (value.key !== key) [value.key, value.holding] = [key, this.#holding(uniqueKey(key, value.text))];
    return value.holding!;
  }

  #holding(key: string | number): Holding {
    let holding = this.#holdings.get(key);
    if (!holding) {
      holding = { round: 0, record: undefined };
      this.#holdings.set(key, holding);
    }
    return holding;
  }
}

/** The relations of an editor's open files, and those at the other ends of their links. */
export class TypedRelations {
  readonly #byFolder = new Map<string, TypedRelation>();

  at(folder: string): TypedRelation | undefined {
    const real = existsSync(join(folder, NAMES.schema)) && unlessRefused(() => realpathSync.native(folder));
    if (!real) return undefined;
    if (!this.#byFolder.has(real)) this.#byFolder.set(real, new TypedRelation(real, this));
    return this.#byFolder.get(real);
  }

  /** All in the same folder as this one, itself included. Only their Schemas are read so far. */
  beside({ folder }: TypedRelation): TypedRelation[] {
    const names = unlessRefused(() => readdirSync(dirname(folder)).sort()) ?? [];
    return [...new Set(names.flatMap((name) => this.at(join(dirname(folder), name)) ?? []))];
  }

  /** Tells whether any has changed on the disk. */
  look(): boolean {
    return [...this.#byFolder.values()].filter((relation) => relation.look()).length > 0;
  }

  forget(): void {
    this.#byFolder.clear();
  }
}
