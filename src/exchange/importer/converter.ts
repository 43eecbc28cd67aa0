import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { type TextValues, valuesAt } from '../../records/values.js';
import { type Attribute, isNumeric, leavesOf, lineageOf, type Schema } from '../../schema/schema.js';
import { mayBeResaved } from '../editing/respellings.js';
import { badRecord, type Column, type Slots, type SourceRecord } from '../incoming.js';
import { type CellSplitter, type ColumnSurvey, cellSplitter } from '../inference/survey.js';
import { Tally } from '../inference/tally.js';
import {
  assembled,
  cellWriter,
  depthOf,
  flattened,
  type Nested,
  nestedAt,
  readCell,
  setInstances,
} from '../tabular/cells.js';
import { KeptMisfits } from './kept-misfits.js';
import type { LinkValues } from './link-values.js';
import { PicturePaths } from './picture-paths.js';
import { hasLostCharacters, isResaved, type SpreadsheetSave } from './resaved.js';
import { dateRespelling, numberRespelling, type Respelling } from './spelling.js';

/** A column, and how its values get into its attribute. */
interface Target {
  readonly column: Column;
  readonly attribute: Attribute;
  readonly children: readonly Target[];
  readonly respell: Respelling | undefined;
  readonly split: CellSplitter | undefined;
  /** At how many levels a table's cell holds repeats, in the way that they are exported. */
  readonly cellDepth: number;
  readonly cellOf: (values: TextValues) => string;
  readonly saving: SpreadsheetSave;
}

/** A source record that is being converted, with the record that it updates. */
interface Conversion {
  readonly record: SourceRecord;
  readonly stored?: TextValues;
}

/** One cell of a table's row. */
export interface TableCell {
  readonly heading: string;
  /** As they are typed. */
  readonly values: Nested;
  /**
   * The values to store. Those that are `known` stay as typed. Each of `originals` is all that the cell may have held
   * before a spreadsheet saved it.
   */
  read(isKnown: (text: string) => boolean, originals: readonly (readonly string[])[]): Nested;
}

export type Patch = Record<string, TextValues[string] | null>;

/** Turns source records into values under the attributes of a Schema. */
export class Converter {
  /** Each top-level attribute, with the columns that fill it. */
  readonly #parts: [Attribute, Target[]][];
  readonly #pictures = new Map<Attribute, PicturePaths>();
  readonly misfits: KeptMisfits[] = [];
  readonly #resaved = new Tally();

  constructor(
    private readonly schema: Schema,
    private readonly attributes: ReadonlyMap<Column, Attribute>,
    private readonly survey: ColumnSurvey,
    private readonly folder: string,
    readonly links: LinkValues,
  ) {
    const targets = groupBy(this.#targetsIn(survey.context.root), ({ attribute }) => lineageOf(attribute)[0]);
    this.#parts = schema.attributes
      .map((top): [Attribute, Target[]] => [top, targets.get(top) ?? []])
      .filter(([, own]) => own.length > 0);
  }

  #targetsIn(group: Column): Target[] {
    const { flags, context } = this.survey;
    return group.children.flatMap((column) => {
      const attribute = this.attributes.get(column);
      if (!attribute) return [];
      const separator = flags.split(column, attribute);
      if (separator !== undefined && depthOf(attribute) === 0) {
        throw new QdbError(
          'usage',
          `--split makes repeats, but ${attribute.path} does not repeat. Write * after it in the Schema.`,
        );
      }
      return {
        column,
        attribute,
        children: this.#targetsIn(column),
        respell: this.#respelling(column, attribute),
        split: cellSplitter(separator, context.options.missing),
        cellDepth: context.schema && separator === undefined ? depthOf(attribute) : 0,
        cellOf: cellWriter(attribute),
        saving: {
          storedOrder: this.schema.definition.dateOrder,
          savedOrder: this.survey.dateOrderOf(column).order,
          isOrderGuessed: this.survey.dateOrderOf(column).isGuess,
          asNumbers: column.declared.numberCells === true,
        },
      };
    });
  }

  #respelling(column: Column, attribute: Attribute): Respelling | undefined {
    const { survey, schema } = this;
    if (isNumeric(attribute) || attribute.type === 'date') {
      const misfits = new KeptMisfits(schema, attribute);
      this.misfits.push(misfits);
      return misfits.watching(
        isNumeric(attribute)
          ? numberRespelling(column, attribute, survey)
          : dateRespelling(column, attribute, schema, survey),
      );
    }
    if (attribute.link) return this.links.respelling(attribute);
    if (attribute.type !== 'image' && attribute.type !== 'file') return undefined;
    const paths = new PicturePaths(this.folder, attribute, survey.profileOf(column).sample, survey.context);
    this.#pictures.set(attribute, paths);
    return (text, record) => paths.stored(text, record);
  }

  /** The values for a new record, or `only` those of one attribute at its top level. */
  values(record: SourceRecord, only?: Attribute): TextValues {
    const values: TextValues = {};
    for (const [attribute, targets] of this.#parts) {
      if (only && attribute !== only) continue;
      const { column, split, respell } = targets[0]!;
      const held = record.slots[column.position];
      // Most cells of most tables come this way.
      if (typeof held === 'string' && !split && !attribute.repeats && attribute.type !== 'group') {
        if (held) values[attribute.name] = respell ? respell(held, record) : held;
      } else setInstances(values, attribute, this.#instances(attribute, targets, { record }) ?? []);
    }
    return values;
  }

  /** The attributes in which a source record differs from a stored record, with null for those that it empties. */
  patch(record: SourceRecord, stored: TextValues): Patch {
    const patch: Patch = {};
    for (const [attribute, targets] of this.#parts) {
      const instances = this.#instances(attribute, targets, { record, stored });
      if (!instances) continue;
      const values: TextValues = {};
      setInstances(values, attribute, instances);
      const isSame = leavesOf(attribute).every((leaf) => cellWriter(leaf)(values) === cellWriter(leaf)(stored));
      if (!isSame) patch[attribute.name] = instances.length > 0 ? values[attribute.name]! : null;
    }
    return patch;
  }

  /** Undefined when the source record says nothing of the attribute, or nothing new. */
  #instances(top: Attribute, targets: readonly Target[], conversion: Conversion): (string | TextValues)[] | undefined {
    const { record, stored } = conversion;
    const given = targets.filter(({ column }) => record.slots[column.position] !== undefined);
    const whole = given.find(({ attribute }) => attribute.type === 'group');
    if (whole && given.length > 1) throw badRecord(record, `${top.name} is given twice: whole, and in parts.`);
    if (whole) return this.#inTree(whole, record.slots, conversion);
    const isTable = record.origin.kind === 'table';
    const changed = given.filter(
      ({ column, cellOf }) => !(isTable && stored && record.slots[column.position] === cellOf(stored).trim()),
    );
    if (changed.length === 0) return undefined;
    const leaves = changed.map((target): [Attribute, Nested] => {
      const held = record.slots[target.column.position]!;
      const nested = isTable && typeof held === 'string' ? readCell(held, target.cellDepth) : (held as Nested);
      return [target.attribute, this.#respelt(nested, target, conversion)];
    });
    if (!stored) return assembled(top, leaves);
    const [ofChanged, ofGiven] = [changed, given].map((list) => new Set(list.map(({ attribute }) => attribute)));
    const others = leavesOf(top).filter((leaf) => !ofChanged!.has(leaf));
    const unseen = others.find((leaf) => !ofGiven!.has(leaf) && valuesAt(stored, leaf).length > 0);
    for (const [leaf, nested] of unseen && top.repeats ? leaves : [])
      refuseMisalignment(leaf, nested, nestedAt(stored, lineageOf(leaf)), unseen!, record);
    return assembled(top, [
      ...leaves,
      ...others.map((leaf): [Attribute, Nested] => [leaf, nestedAt(stored, lineageOf(leaf))]),
    ]);
  }

  #inTree(target: Target, slots: Slots, conversion: Conversion): (string | TextValues)[] {
    const { attribute, column } = target;
    const held = slots[column.position] || [];
    if (attribute.type !== 'group')
      return assembled(attribute, [[attribute, this.#respelt(held as Nested, target, conversion)]]);
    return (typeof held === 'string' ? [held] : held).flatMap((instance) => {
      const inner: Slots = typeof instance === 'string' ? [] : instance;
      const bare = this.survey.bareValues.get(column);
      if (bare && typeof instance === 'string') inner[bare.position] = instance;
      const values: TextValues = {};
      for (const child of target.children)
        setInstances(values, child.attribute, this.#inTree(child, inner, conversion));
      return Object.keys(values).length > 0 ? [values] : [];
    });
  }

  #respelt(nested: Nested, target: Target, { record, stored }: Conversion): Nested {
    const before = stored ? valuesAt(stored, target.attribute) : [];
    const spellings = stored && groupBy(before, (old) => old.trim());
    return this.#read(nested, target, record, (text) => spellings?.get(text)?.[0], [before]);
  }

  /** `kept` gives the text to store for a value that is not new. */
  #read(
    nested: Nested,
    { split, respell, saving }: Target,
    record: SourceRecord,
    kept: (text: string) => string | undefined,
    originals: readonly (readonly string[])[],
    alsoResaved?: typeof isResaved,
  ): Nested {
    // A spreadsheet respells only a cell that is one value, so the 7 of "007; 7" is a value of its own.
    const typed = flattened(nested).flatMap((text) => split?.(text) ?? text);
    const isGone = (all: readonly string[]) => all.length === 1 && all[0] !== '' && !typed.includes(all[0]!.trim());
    let lost = record.origin.kind === 'table' ? originals.filter(isGone).flat() : [];
    const one = (text: string) => {
      const known = text && kept(text);
      if (known !== undefined) return known;
      const original = lost.find(
        (old) => isResaved(old, text, saving) || hasLostCharacters(old, text) || alsoResaved?.(old, text, saving),
      );
      if (original === undefined) return respell ? respell(text, record) : text;
      this.#resaved.add(text, record);
      lost = [];
      return original;
    };
    const each = (inner: Nested): Nested => {
      if (typeof inner !== 'string') return inner.map(each);
      const parts = split?.(inner).map(one) ?? [one(inner)];
      return parts.length === 1 ? parts[0]! : parts;
    };
    return each(nested);
  }

  /** The cells that a table's row has, by attribute. */
  cells(record: SourceRecord): Map<Attribute, TableCell> {
    const cells = new Map<Attribute, TableCell>();
    const isWorkbook = /\.xls[xm]$/i.test(record.origin.file);
    for (const [, targets] of this.#parts) {
      for (const target of targets) {
        const held = record.slots[target.column.position];
        if (typeof held !== 'string') continue;
        const values = readCell(held, target.cellDepth);
        // In a workbook's column of text, a 7 in the place of 007 was typed on purpose.
        const isAsTyped = isWorkbook && !target.saving.asNumbers && !/^(?:TRUE|FALSE)$/.test(held);
        cells.set(target.attribute, {
          heading: target.column.heading,
          values,
          read: (isKnown, originals) =>
            this.#read(
              values,
              target,
              record,
              (text) => (isKnown(text) ? text : undefined),
              isAsTyped ? [] : originals,
              mayBeResaved,
            ),
        });
      }
    }
    return cells;
  }

  /** The attributes that the source has values or blanks for. */
  get filled(): Attribute[] {
    return [...this.attributes.values()].filter(({ type }) => type !== 'group');
  }

  /** Whether, for some attribute, every picture that was named is there. */
  get hasPictures(): boolean {
    return [...this.#pictures].some(([{ type }, { missing }]) => type === 'image' && missing.count === 0);
  }

  /** Adds the notes on what turned up while converting. */
  finish(): void {
    const { notes, schema } = this.survey.context;
    for (const note of this.misfits.flatMap((misfits) => misfits.note(!schema) ?? [])) notes.add(note);
    for (const [{ path, type }, { missing }] of this.#pictures) {
      if (missing.count === 0) continue;
      notes.add(
        `In ${path}, there is no ${type === 'file' ? 'file' : 'picture'} at ${missing}. If the paths start from another folder, use --pictures FOLDER.`,
      );
    }
    if (this.#resaved.count > 0)
      notes.add(`A spreadsheet seems to have respelt ${this.#resaved}; the stored spelling was kept.`);
  }
}

/** Values in a group go together by their order, which cannot be kept for a column that the table lacks. */
export function refuseMisalignment(
  leaf: Attribute,
  values: Nested,
  earlier: Nested,
  unseen: Attribute,
  record: SourceRecord,
): void {
  const listed = (nested: Nested) => [nested].flat().map((inner) => [inner].flat().join());
  const [now, before] = [listed(values), listed(earlier)];
  const known = new Set(before);
  if (!now.some((value, at) => value && value !== before[at] && known.has(value))) return;
  const what = `This moves a value of ${leaf.path} to another place in its list, and ${unseen.path} would stay behind.`;
  throw badRecord(record, `${what} Add a column for that too.`);
}
