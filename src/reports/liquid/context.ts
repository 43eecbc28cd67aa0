import { Context, Drop, type Liquid, toValue } from 'liquidjs';
import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { Kind } from '../kinds.js';
import { Column, type Columns, Linked, ReportRecord } from '../model/report-record.js';
import { treeAttributes } from '../model/tree.js';
import { Absent, isAbsent, listOf, type Picture, Printable, Thumbnail, textOf } from '../model/values.js';
import type { Budget } from './budget.js';

const DEEPEST = 100;
const LOOP = ['index', 'index0', 'rindex', 'rindex0', 'first', 'last', 'length'];

/** What all the renderings of one report share. */
export interface ReportRun {
  readonly columns: Columns;
  /** Whether the user has asked for an order. */
  readonly isSorted: boolean;
  readonly budget: Budget;
  /** The names that some template assigns to: nil until it has. */
  readonly assigned: Set<string>;
  readonly warn: (message: string) => void;
  readonly thumbnail: (picture: Picture, side: number) => Promise<Thumbnail | undefined>;
}

export interface Names {
  /** What every part of a template can read. */
  readonly globals: Readonly<Record<string, unknown>>;
  /** The record whose attributes need no `record.` before them. */
  readonly record?: ReportRecord | undefined;
}

/** The template speaks of one record, so it is to be filled in for each. */
export class NeedsRecord extends Error {}

/** Decides what every name in a template means. Nothing else of a JavaScript object can be reached. */
export class ReportContext extends Context {
  constructor(
    engine: Liquid,
    readonly run: ReportRun,
    readonly kind: Kind,
    private readonly names: Names,
    sync = false,
    private readonly depth = 0,
  ) {
    const limit = run.budget as unknown as Context['renderLimit'];
    const limits = { memoryLimit: limit, renderLimit: limit, liquid: engine };
    super(Object.create(null), engine.options, { globals: names.globals, sync }, limits);
  }

  /** For a part, or for the item that a filter such as `find` looks at. */
  override spawn(given?: object): Context {
    this.#checkDepth(this.depth);
    const item = given instanceof Linked ? (given.target ?? given) : given;
    const names = item instanceof ReportRecord ? { globals: {}, record: item } : this.names;
    const child = new ReportContext(this.liquid, this.run, this.kind, names, this.sync, this.depth + 1);
    if (item && !(item instanceof ReportRecord)) Object.assign(child.environments, item instanceof Drop ? {} : item);
    return child;
  }

  override push(scope: object): number {
    return this.#checkDepth(super.push(scope));
  }

  override readProperty(owner: unknown, given: unknown): unknown {
    this.run.budget.check();
    const key = given instanceof Column ? given : toValue(given);
    if (owner == null || key == null) return null;
    if (owner === this.globals) return this.#readGlobal(String(key));
    if (owner instanceof ReportRecord) return owner.get(key);
    if (Array.isArray(owner)) return this.#readList(owner, key);
    const name = String(key);
    if (owner instanceof Absent) {
      if (name === 'size') return 0;
      return !owner.find || /^(first|last|-?\d+)$/.test(name) ? owner : owner.find(key);
    }
    if (owner instanceof Linked && name !== 'text' && name !== 'size') {
      return owner.target ? owner.target.get(key) : this.readProperty(owner.absent, key);
    }
    if (owner instanceof Column) {
      const { text, label, numeric, attribute } = owner;
      const { columns } = this.run;
      // These two take a pass over many attributes, so they are worked out only when they are asked for.
      const parts = attribute && name === 'parts' ? columns.partsOf(attribute).map((child) => columns.of(child)) : [];
      const places = attribute !== undefined && name === 'places' && treeAttributes(columns.schema).includes(attribute);
      return readOwn({ name: text, label, numeric, parts, top: text.split('.')[0], places }, name);
    }
    if (owner instanceof Thumbnail) return readOwn({ portrait: owner.portrait }, name);
    if (owner instanceof Printable || typeof owner !== 'object') {
      const text = owner instanceof Printable ? owner.text : String(owner);
      return readOwn({ text, size: textOf(owner).length }, name);
    }
    // What was assigned `nil` is an object of Liquid's.
    if (isAbsent(owner)) return name === 'size' ? 0 : null;
    // Liquid's own, such as `forloop`.
    if (owner instanceof Drop) {
      const isKnown = [...LOOP, 'parentloop', 'name', 'row', 'col', 'col0', 'col_first', 'col_last', 'super'].includes(
        name,
      );
      return isKnown ? super.readProperty(owner, name) : readOwn(Object.fromEntries(LOOP.map((one) => [one, 0])), name);
    }
    // A scope, or `vars`, in which anything may be unset.
    if (Object.getPrototypeOf(owner) === null) return (owner as Record<string, unknown>)[name];
    return readOwn(owner, name);
  }

  #readGlobal(name: string): unknown {
    const { globals, record } = this.names;
    const { assigned } = this.run;
    const { columns } = record ?? this.run;
    if (Object.hasOwn(globals, name)) return globals[name];
    if (record && (name === 'record' || columns.has(name))) return name === 'record' ? record : record.get(name);
    if (assigned.has(name)) return null;
    if (name === 'record' || columns.has(name)) throw new NeedsRecord(name);
    return columns.find(name, record?.group, ['record', ...Object.keys(globals), ...assigned]);
  }

  /** A name on a list is asked of each item, as in `record.Author.Name`. */
  #readList(list: unknown[], key: unknown): unknown {
    if (key === 'size') return list.length;
    const index = key === 'first' ? 0 : key === 'last' ? -1 : /^-?\d+$/.test(String(key)) ? Number(key) : undefined;
    if (index !== undefined) return list.at(index);
    const values = list.flatMap((item) => this.readProperty(item, key));
    this.run.budget.use(values.length);
    const present = listOf(values);
    return present.length > 0 ? present : (values[0] ?? new Absent());
  }

  #checkDepth(depth: number): number {
    if (depth <= DEEPEST) return depth;
    throw new QdbError('data', `The template is past its limit of ${DEEPEST} levels. Does a part include itself?`);
  }
}

function readOwn(owner: object, name: string): unknown {
  if (Object.hasOwn(owner, name)) return (owner as Record<string, unknown>)[name];
  const names = Object.keys(owner);
  throw new QdbError(
    'usage',
    `Unknown name ${quoted(name)}.${didYouMean(name, names) || ` There is ${names.join(', ')}.`}`,
  );
}
