import { describeProblem, QdbError } from '../base/errors.js';
import { nameKey, type Schema } from '../schema/schema.js';
import type { ImportOptions } from './import-options.js';

/** What a record or group holds, by `Column.position`. An empty text is a blank; undefined was not mentioned. */
export type Slots = (string | SourceInstance[] | undefined)[];
export type SourceInstance = string | Slots;

/** What a source says of a column, besides its values. */
export interface Declared {
  type?: 'string' | 'date' | 'image';
  /** The source tells numbers from text, and some of these values are numbers. */
  numbers?: boolean;
  /** The source tells numbers from text, and some of these values are text. */
  texts?: boolean;
  /** Some of its values are a spreadsheet's numbers or dates, and not text as it was typed. */
  numberCells?: boolean;
  /** Some of its values are a spreadsheet's numbers, in which a point is surely the decimal mark. */
  pointed?: boolean;
  /** It is headed as a table's column is, and not by a name. */
  inTable?: boolean;
  repeats?: boolean;
  required?: boolean;
  unique?: boolean;
  choices?: readonly string[];
  /** Other names that an existing attribute for it might have. */
  synonyms?: readonly string[];
}

/** A column of a table, a key of JSON objects or a field of a rec file. One with children is a group. */
export class Column {
  /** In the order of the source. */
  readonly children: Column[] = [];
  readonly declared: Declared = {};
  #arranged = 0;
  readonly #byPosition: Column[] = [];
  readonly #byHeading = new Map<string, Column[]>();

  constructor(
    readonly heading = '',
    readonly position = 0,
    readonly parent?: Column,
  ) {}

  /** The child with this heading in any case, or a later one of several. */
  child(heading: string, occurrence = 0): Column {
    const key = nameKey(heading);
    const alike = this.#byHeading.get(key) ?? [];
    if (!alike[occurrence]) {
      alike[occurrence] = new Column(heading, this.children.length, this);
      this.#byHeading.set(key, alike);
      this.#byPosition.push(alike[occurrence]);
      this.children.push(alike[occurrence]);
    }
    return alike[occurrence];
  }

  /** Lists each child that one record has just brought before the child that follows it there. */
  arrange(inRecord: readonly Column[]): void {
    if (this.#arranged === this.children.length) return;
    const order = [...new Set(inRecord)];
    const inFrontOf = new Map<Column, Column[]>();
    let waiting: Column[] = [];
    for (const column of order) {
      if (column.position >= this.#arranged && column !== order.at(-1)) waiting.push(column);
      else {
        inFrontOf.set(column, waiting);
        waiting = [];
      }
    }
    const moved = new Set([...inFrontOf.values()].flat());
    for (const column of this.children.splice(0).filter((one) => !moved.has(one))) {
      for (const one of [...(inFrontOf.get(column) ?? []), column]) this.children.push(one);
    }
    this.#arranged = this.children.length;
  }

  at(position: number): Column {
    return this.#byPosition[position]!;
  }

  /** Such as `contributors.name`. */
  get path(): string {
    return this.parent?.parent ? `${this.parent.path}.${this.heading}` : this.heading;
  }

  /** Every column below this one, each group before what is in it. */
  get all(): Column[] {
    return this.children.flatMap((child) => [child, ...child.all]);
  }
}

export function addInstance(slots: Slots, { position }: Column, instance: SourceInstance): void {
  const held = slots[position];
  if (Array.isArray(held)) held.push(instance);
  else slots[position] = held ? [held, instance] : typeof instance === 'string' ? instance : [instance];
}

export interface Origin {
  /** The name for messages. */
  readonly file: string;
  /** Where its relative picture paths start. */
  readonly folder: string;
  /** A cell of a `table` can hold several values, and a date of `qddb` can be a count of seconds. */
  readonly kind: 'table' | 'tree' | 'qddb' | 'pictures';
  /** Its writer most likely uses a decimal comma and puts the day first. */
  readonly continental?: boolean;
}

/** Where in a source something stands. */
export interface Place {
  readonly origin: Origin;
  readonly line: number | undefined;
}

/** One record as a source has it: by column, since its attributes are not yet known. */
export interface SourceRecord extends Place {
  readonly slots: Slots;
}

/** What the readers of one import share. */
export interface ImportContext {
  readonly options: ImportOptions;
  /** The columns of all the sources, which readers add to as they meet them. */
  readonly root: Column;
  /** The Schema to fit, unless one is to be inferred. */
  readonly schema: Schema | undefined;
  /** The Schema whose attributes classic records count. */
  readonly classicSchema: Schema | undefined;
  /** For the user. A set, because a large source is read twice. */
  readonly notes: Set<string>;
  /** Titles and descriptions, which become comments in an inferred Schema. */
  readonly comments: Set<string>;
}

/** Reads a source from its start, in batches. */
export type Source = (context: ImportContext) => AsyncIterable<readonly SourceRecord[]>;

/** The column that holds record numbers, and the one that a ranked search adds. */
export const ID_HEADING = '_id';
export const DISTANCE_HEADING = '_distance';
/** The column by which a sheet for editing is known. */
export const VERSION_HEADING = '_version';

export function placeOf({ origin, line }: Place): string {
  return line === undefined ? origin.file : `${origin.file}:${line}`;
}

export function badRecord({ origin, line }: Place, message: string): QdbError {
  return badInput(origin.file, line, message);
}

export function badInput(file: string, line: number | undefined, message: string): QdbError {
  const problem = { file, line, message };
  return new QdbError('data', describeProblem(problem), { problems: [problem] });
}
