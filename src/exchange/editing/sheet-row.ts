import { type TextValues, valuesAt } from '../../records/values.js';
import { type Attribute, leavesOf, lineageOf } from '../../schema/schema.js';
import { type Converter, type Patch, refuseMisalignment, type TableCell } from '../importer/converter.js';
import type { SourceRecord } from '../incoming.js';
import { assembled, flattened, mapped, type Nested, nestedAt, setInstances, tidied } from '../tabular/cells.js';
import { areSame, type ValueMerger } from './merge-values.js';
import type { ComparedCell } from './moved-cells.js';
import type { SheetColumn } from './sheet-columns.js';
import { type ExportedCell, hashesOf, hashOf, type RowVersion, tagOf } from './version-cell.js';

/** Stands before the hash of an exported value whose text neither side has any more. No cell can hold it. */
const UNKNOWN = '\0';

export function isTyped(value: string): boolean {
  return !value.startsWith(UNKNOWN);
}

/** One attribute that holds values, as exported, as the sheet has it, and as it is stored now. */
interface Leaf {
  readonly base: Nested;
  readonly sheet: Nested;
  readonly relation: Nested;
  readonly isInSheet: boolean;
}

/** A row that came from a record. */
export class SheetRow {
  readonly #cells: ReadonlyMap<Attribute, TableCell>;

  constructor(
    readonly source: SourceRecord,
    readonly version: RowVersion,
    private readonly columns: readonly SheetColumn[],
    converter: Converter,
  ) {
    this.#cells = converter.cells(source);
  }

  /** The hashes of all the values that the record had. */
  get exportedHashes(): Set<string> {
    return new Set(this.version.cells.flatMap(({ hashes }) => flattened(hashes)));
  }

  /** The hashes of all the values in the row. */
  get typedHashes(): Set<string> {
    return new Set([...this.#cells.values()].flatMap(({ values }) => flattened(values).map(hashOf)));
  }

  /** For each column of the sheet, the hashes of what it held and holds. Where all agree, the row is unedited. */
  compared(): ComparedCell[] {
    const exported = new Map(this.version.cells.map(({ tag, hashes }) => [tag, hashes]));
    return [...this.#cells.values()].map(({ heading, values }) => ({
      heading,
      was: JSON.stringify(exported.get(tagOf(heading)) ?? ''),
      is: JSON.stringify(tidied(hashesOf(values))),
    }));
  }

  /** What was exported for each attribute. A heading or an attribute may have been renamed since. */
  #exported(stored: TextValues): Map<Attribute, ExportedCell> {
    const left = new Map(this.version.cells.map((cell) => [cell.tag, cell]));
    const found = new Map<Attribute, ExportedCell>();
    const take = (leaf: Attribute, cell: ExportedCell | undefined) => {
      if (cell && !found.has(leaf) && left.delete(cell.tag)) found.set(leaf, cell);
    };
    for (const [leaf, { heading }] of this.#cells) take(leaf, left.get(tagOf(heading)));
    for (const { leaf, tag } of this.columns) take(leaf, left.get(tag));
    for (const { leaf, valuesOf } of left.size > 0 ? this.columns : []) {
      for (const name of [leaf.path, ...leaf.aliases]) take(leaf, left.get(tagOf(name)));
      for (const values of [valuesOf(stored), this.#cells.get(leaf)?.values ?? '']) {
        const isIt = ({ hashes }: ExportedCell) => hashes !== '' && areSame([hashes], [hashesOf(values)]);
        take(leaf, [...left.values()].find(isIt));
      }
    }
    return found;
  }

  #leaf({ leaf, valuesOf }: SheetColumn, exported: ExportedCell | undefined, stored: TextValues): Leaf {
    const cell = this.#cells.get(leaf);
    const hashes = exported?.hashes ?? '';
    // Values with one hash all get one spelling, and that is the stored one where there is any.
    const spellings = new Map<string, string>();
    const known = [exported?.text ?? '', ...flattened(valuesOf(stored)), ...valuesAt(stored, leaf)];
    for (const text of known) spellings.set(hashOf(text), text);
    const spelt = (text: string) => spellings.get(hashOf(text)) ?? spellings.set(hashOf(text), text).get(hashOf(text))!;
    const relation = mapped(valuesOf(stored), spelt);
    // An empty cell of a column that the export did not have says nothing.
    const isInSheet = cell !== undefined && (exported?.isShown || flattened(cell.values).length > 0);
    const before = flattened(hashes);
    const wereExported = new Set(before);
    const isKnown = (text: string) => spellings.has(hashOf(text)) || wereExported.has(hashOf(text));
    const originals = [before.map((hash) => spellings.get(hash) ?? ''), flattened(relation)];
    const sheet = isInSheet ? mapped(cell.read(isKnown, originals), spelt) : undefined;
    const base = mapped(hashes, (hash) => spellings.get(hash) ?? UNKNOWN + hash);
    return { base, sheet: sheet ?? base, relation, isInSheet };
  }

  /** Compares the row with a record. `stored` is empty for one that is gone. */
  against(stored: TextValues): RowEdits {
    const exported = this.#exported(stored);
    const leaves = this.columns.map((column): [Attribute, Leaf] => [
      column.leaf,
      this.#leaf(column, exported.get(column.leaf), stored),
    ]);
    return new RowEdits(this.source, new Map(leaves), stored);
  }
}

/** What was edited in a row, beside what its record holds now. */
export class RowEdits {
  /** The attributes at the top in which something was edited. */
  readonly edited: Attribute[];

  constructor(
    private readonly source: SourceRecord,
    private readonly leaves: ReadonlyMap<Attribute, Leaf>,
    private readonly stored: TextValues,
  ) {
    const edited = [...leaves].filter(([, { base, sheet }]) => !areSame([base], [sheet]));
    this.edited = [...new Set(edited.map(([leaf]) => lineageOf(leaf)[0]!))];
  }

  /** Each attribute that had values: those that the record has `kept`, and whether it lost all, and not to this sheet. */
  get exportedValues(): { leaf: Attribute; kept: string[]; isLost: boolean }[] {
    return [...this.leaves].flatMap(([leaf, { base, sheet, relation }]) => {
      const [before, now] = [flattened(base), flattened(relation)];
      if (before.length === 0) return [];
      const isAsTyped = now.length > 0 && areSame([sheet], [relation]);
      const wereExported = new Set(before);
      const kept = isAsTyped ? now : now.filter((text) => wereExported.has(text));
      return { leaf, kept, isLost: kept.length === 0 };
    });
  }

  patch(merger: ValueMerger): Patch {
    const patch: Patch = {};
    for (const top of this.edited) {
      const leaves = leavesOf(top);
      const side = (name: 'base' | 'sheet' | 'relation') => leaves.map((leaf) => this.leaves.get(leaf)![name]);
      const relation = side('relation');
      this.#refuseMisalignment(leaves);
      const merged = merger.merge(top, { base: side('base'), sheet: side('sheet'), relation });
      if (areSame(merged, relation)) continue;
      const cells = leaves.map((leaf, at): [Attribute, Nested] => [
        leaf,
        areSame([merged[at]!], [relation[at]!])
          ? nestedAt(this.stored, lineageOf(leaf))
          : mapped(merged[at]!, (text) => (isTyped(text) ? text : '')),
      ]);
      const values: TextValues = {};
      setInstances(values, top, assembled(top, cells));
      patch[top.name] = values[top.name] ?? null;
    }
    return patch;
  }

  #refuseMisalignment(leaves: readonly Attribute[]): void {
    const listOf = (leaf: Attribute) => lineageOf(leaf).find(({ repeats }) => repeats);
    for (const unseen of leaves) {
      const { isInSheet, base } = this.leaves.get(unseen)!;
      if (isInSheet || base === '' || !listOf(unseen)) continue;
      for (const leaf of leaves.filter((other) => listOf(other) === listOf(unseen))) {
        const own = this.leaves.get(leaf)!;
        refuseMisalignment(leaf, own.sheet, own.base, unseen, this.source);
      }
    }
  }
}
