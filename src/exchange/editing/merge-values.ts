import { align } from '../../records/align.js';
import { lineUp, type Pairing } from '../../records/merge/pairing.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import { sharedCount } from '../importer/lookalikes.js';
import { flattened, type Nested, tidied } from '../tabular/cells.js';

/** The values of an attribute as a table has them: one item for each of `leavesOf` it. */
export type Cells = readonly Nested[];

export interface Sides {
  /** When the sheet was exported. */
  readonly base: Cells;
  readonly sheet: Cells;
  readonly relation: Cells;
}

export interface Disagreement {
  readonly attribute: Attribute;
  readonly sheet: readonly string[];
  readonly relation: readonly string[];
}

/** One instance of an attribute that repeats. */
interface Item {
  readonly cells: Cells;
  readonly key: string;
  /** Each value, with the column that it is in. */
  readonly values: ReadonlySet<string>;
}

/** More than half, so that two people do not become one by having the same role. */
const MOSTLY_ALIKE = 0.6;

const keyOf = (cells: Cells) => JSON.stringify(cells.map(tidied));

export function areSame(a: Cells, b: Cells): boolean {
  return keyOf(a) === keyOf(b);
}

function itemsOf(cells: Cells): Item[] {
  const lists = cells.map((nested) => (typeof nested === 'string' ? [nested] : nested));
  return Array.from({ length: Math.max(...lists.map(({ length }) => length)) }, (_, at) => {
    const own = lists.map((list) => list[at] ?? '');
    const values = new Set(own.flatMap((nested, column) => flattened(nested).map((text) => `${column} ${text}`)));
    return { cells: own, key: keyOf(own), values };
  }).filter(({ values }) => values.size > 0);
}

/** Merges what a sheet and the relation have each made of one record's values. */
export class ValueMerger {
  readonly disagreements: Disagreement[] = [];
  /** The repeats to which each side has added something else. All of it is kept. */
  readonly addedByBoth = new Set<Attribute>();

  /** `winner` is the side whose value stands where they disagree. */
  constructor(private readonly winner: 'sheet' | 'relation') {}

  merge(attribute: Attribute, sides: Sides): Cells {
    return this.#unlessOneSided(sides, () =>
      attribute.repeats ? this.#list(attribute, sides) : this.#instance(attribute, sides),
    );
  }

  #unlessOneSided({ base, sheet, relation }: Sides, mergeBoth: () => Cells): Cells {
    if (areSame(sheet, base) || areSame(sheet, relation)) return relation;
    return areSame(relation, base) ? sheet : mergeBoth();
  }

  #instance(attribute: Attribute, sides: Sides): Cells {
    if (attribute.type !== 'group') return this.#disagree(attribute, sides);
    let end = 0;
    return attribute.children.flatMap((child) => {
      const start = end;
      end += leavesOf(child).length;
      const part = (side: keyof Sides) => sides[side].slice(start, end);
      return this.merge(child, { base: part('base'), sheet: part('sheet'), relation: part('relation') });
    });
  }

  #list(attribute: Attribute, sides: Sides): Cells {
    const lists = { base: itemsOf(sides.base), ours: itemsOf(sides.relation), theirs: itemsOf(sides.sheet) };
    const [inBase, inRelation, inSheet] = Object.values(lists).map((list) => new Set(list.map(({ key }) => key)));
    // What both have gained, as after an earlier import of the same sheet, is not taken for a change of something else.
    const isGainedByBoth = ({ key }: Item) => inSheet!.has(key) && inRelation!.has(key) && !inBase!.has(key);
    const pairWithBase = (pairing: Pairing<Item>, side: readonly Item[]) => {
      const aligned = align(lists.base, side, (old, fresh) => old.key === fresh.key);
      for (const [old, fresh] of aligned) if (old && old.key === fresh?.key) pairing.pair(old, fresh);
      pairing.byKey(({ key }) => key);
      const others = side.filter((item) => pairing.oldOf.has(item) || !isGainedByBoth(item));
      if (attribute.type === 'group') {
        pairing.byLikeness(pairing.singleOlds, ({ values }) => values, MOSTLY_ALIKE);
        // A group's first attribute is most often its name.
        pairing.byKey(({ cells }) => flattened(cells[0]!).join() || undefined);
      }
      for (const [old, fresh] of align(lists.base, others, (old, fresh) => pairing.newOf.get(old) === fresh)) {
        if (old && fresh && !pairing.newOf.has(old) && !pairing.oldOf.has(fresh)) pairing.pair(old, fresh);
      }
    };
    const pairAdded = (pairing: Pairing<Item>) => {
      pairing.byKey(({ key }) => key);
      pairing.byKey(
        () => true,
        (ours, theirs) => sharedCount(ours.values, theirs.values) * 2 > Math.min(ours.values.size, theirs.values.size),
      );
      if (pairing.singleOlds.length > 0 && pairing.singleNews.length > 0) this.addedByBoth.add(attribute);
    };
    const none = sides.base.map(() => '');
    const merged = lineUp(lists, pairWithBase, pairAdded).map(({ base, ours, theirs }) => {
      const own = { base: base?.cells ?? none, sheet: theirs?.cells ?? none, relation: ours?.cells ?? none };
      // An instance that kept none of its values may be another one, which the other side's edit was not meant for.
      const isReplaced = (item: Item | undefined) => base && (!item || sharedCount(base.values, item.values) === 0);
      return this.#unlessOneSided(own, () =>
        isReplaced(ours) || isReplaced(theirs) ? this.#disagree(attribute, own) : this.#instance(attribute, own),
      );
    });
    const kept = merged.filter((cells) => !areSame(cells, none));
    return none.map((_, column) => kept.map((cells) => cells[column]!));
  }

  #disagree(attribute: Attribute, sides: Sides): Cells {
    const [sheet, relation] = [sides.sheet.flatMap(flattened), sides.relation.flatMap(flattened)];
    this.disagreements.push({ attribute, sheet, relation });
    return sides[this.winner];
  }
}
