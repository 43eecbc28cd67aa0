import { groupBy } from '../../base/group-by.js';
import { type Attribute, nameKey, type Schema } from '../../schema/schema.js';
import { align } from '../align.js';
import { INDENT } from '../format-record.js';
import { widthOf } from '../lines.js';
import { type Item, linesOf, outline, reindented, textOfItem, valueIn } from '../outline.js';
import { lineUp, type Pairing, type Side, type Trio } from './pairing.js';

/** What can be told of a line without a Schema. */
export interface Shape {
  /** In lower case, such as `contributor.name`. */
  readonly path: string;
  readonly opens: boolean;
}

export type Line = Item<Shape>;

/** Whether the attribute at a path may repeat, if that is known. */
export type Repeats = (path: string) => boolean | undefined;

export function repeatsBy(schema: Schema): Repeats {
  const within = (group: Attribute | undefined, name: string) => group && schema.child(group, name);
  return (path) => {
    const [top, ...rest] = path.split('.');
    return rest.reduce(within, schema.child(undefined, top!))?.repeats;
  };
}

/** What is known beyond the texts when our side comes from a form. */
export interface Knowledge {
  /**
   * For each instance of a group on our side, by its line: the line of the base's instance that it is, or undefined
   * for a new one. Such an instance is never taken for another by likeness or by place.
   */
  readonly origins?: ReadonlyMap<number, number | undefined>;
  /** Says whose version stands in a conflict, if anyone's. `groups` are around it, the outermost first. */
  readonly settle?: (versions: Trio<Line>, groups: readonly Line[]) => Side | undefined;
}

export function shapeOf(text: string): Line[] {
  return outline<Shape>(text, (group, name, hasValue) => ({
    path: (group ? `${group.path}.` : '') + nameKey(name),
    opens: !hasValue,
  }));
}

export function conflictOf(ours: string, theirs: string, remarks: Trio<string> = {}): string {
  return `<<<<<<< ours${remarks.ours ?? ''}\n${ours}=======\n${theirs}>>>>>>> theirs${remarks.theirs ?? ''}\n`;
}

/** Two texts with no common ancestor: each run of lines in which they differ is a conflict. */
export function conflictsBetween(ours: string, theirs: string): string {
  const [left, right] = [shapeOf(ours).map(textOfItem), shapeOf(theirs).map(textOfItem)];
  let [text, our, their] = ['', '', ''];
  for (const [a = '', b = ''] of [...align(left, right, (a, b) => a === b), []]) {
    if (a !== b) [our, their] = [our + a, their + b];
    else [text, our, their] = [text + (our || their ? conflictOf(our, their) : '') + a, '', ''];
  }
  return text;
}

const pathOf = ({ meaning }: Line) => meaning?.path;

/** What a line says, whatever its indent and the case of its name. Comments among its `+` lines count. */
function ownSense(item: Line): string {
  if (!item.meaning) return item.text.trim();
  const comments = linesOf(item.text).filter((line) => line.trimStart().startsWith('#'));
  return JSON.stringify([item.meaning.path, valueIn(item), ...comments.map((line) => line.trim())]);
}

function senseOf(item: Line): string {
  return `${ownSense(item)}[${item.children.map(senseOf).join()}]`;
}

function sensesWithin({ children }: Line): string[] {
  return children.flatMap((child) => (child.children.length > 0 ? sensesWithin(child) : ownSense(child)));
}

/** The side that has changed, or either if they agree; undefined if they have changed it differently. */
function changed({ base, ours, theirs }: Trio<Line>, ...readings: ((item: Line) => string)[]): Line | undefined {
  for (const read of readings) {
    if (read(ours!) === read(theirs!) || (base && read(base) === read(theirs!))) return ours;
    if (base && read(base) === read(ours!)) return theirs;
  }
  return undefined;
}

function pairWithBase(
  pairing: Pairing<Line>,
  base: readonly Line[],
  side: readonly Line[],
  origins?: Knowledge['origins'],
): void {
  const stated = side.filter(({ line }) => origins?.has(line));
  const baseAt = new Map<number | undefined, Line>(base.map((item) => [item.line, item]));
  for (const fresh of stated) {
    const old = baseAt.get(origins!.get(fresh.line));
    if (old && !pairing.newOf.has(old)) pairing.pair(old, fresh);
  }
  pairing.byKey(textOfItem);
  pairing.byKey(senseOf);
  const statedPaths = new Set(stated.map(pathOf));
  const unknown = () => pairing.singleOlds.filter((item) => !statedPaths.has(pathOf(item)));
  const groups = unknown().filter(({ children }) => children.length > 0);
  const linesIn = (item: Line) => new Set(sensesWithin(item).map((sense) => `${pathOf(item)} ${sense}`));
  pairing.byLikeness(groups, linesIn, 0);
  const [inBase, inSide] = [groupBy(base, pathOf), groupBy(side, pathOf)];
  const equallyLong = new Set<string | undefined>();
  for (const path of groupBy(unknown(), pathOf).keys()) {
    const [olds, own] = [inBase.get(path)!, inSide.get(path) ?? []];
    // Groups with nothing in common are taken for one only if the list is as long as it was.
    const isGuess = olds.length !== own.length && olds.some(({ children }) => children.length > 0);
    if (isGuess) continue;
    for (const [old, fresh] of align(olds, own, (old, fresh) => pairing.newOf.get(old) === fresh)) {
      if (old && fresh && !pairing.newOf.has(old) && !pairing.oldOf.has(fresh)) pairing.pair(old, fresh);
    }
    if (olds.length === own.length) equallyLong.add(path);
  }
  pairing.byKey((item) => (equallyLong.has(pathOf(item)) ? pathOf(item) : undefined));
}

/** Merges the lines of one record. */
export class RecordMerge {
  /** The attributes in conflict, as they are spelt. */
  readonly conflicts: string[] = [];
  readonly text: string;

  constructor(
    base: string,
    ours: string,
    theirs: string,
    private readonly repeats: Repeats,
    private readonly known: Knowledge = {},
  ) {
    this.text = this.#merge({ base: shapeOf(base), ours: shapeOf(ours), theirs: shapeOf(theirs) });
  }

  #merge(lists: Required<Trio<readonly Line[]>>, groups: readonly Line[] = [], outer?: string): string {
    const byPath = Object.values(lists).map((list) => groupBy(list, pathOf));
    const isList = (path: string) => byPath.some((items) => (items.get(path)?.length ?? 0) > 1) || this.repeats(path);
    const trios = lineUp(
      lists,
      (pairing, side) => pairWithBase(pairing, lists.base, side, side === lists.ours ? this.known.origins : undefined),
      (added) => {
        added.byKey(senseOf);
        added.byKey(({ meaning }) => (meaning && !isList(meaning.path) ? meaning.path : undefined));
      },
    );
    // The sides may indent differently, and a line must neither leave its group nor fall into the one above it.
    const shallowest = outer === undefined ? 0 : widthOf(outer) + 1;
    let deepest = Number.POSITIVE_INFINITY;
    let usual = outer === undefined ? '' : outer + INDENT;
    const placed = (item: Line | undefined, text = item ? textOfItem(item) : '') => {
      if (!item?.meaning) return text;
      if (widthOf(item.indent) >= shallowest && widthOf(item.indent) <= deepest) usual = item.indent;
      deepest = item.meaning.opens ? widthOf(usual) : Number.POSITIVE_INFINITY;
      return reindented(text, item.indent, usual);
    };
    return trios.map((trio) => this.#mergeOne(trio, groups, placed)).join('');
  }

  #mergeOne(
    trio: Trio<Line>,
    groups: readonly Line[],
    placed: (item: Line | undefined, text?: string) => string,
  ): string {
    const { base, ours, theirs } = trio;
    if (!ours || !theirs) {
      const only = (ours ?? theirs)!;
      if (!base) return placed(only);
      if (senseOf(base) === senseOf(only)) return '';
    } else {
      const whole = changed(trio, textOfItem, senseOf);
      if (whole) return placed(whole);
      const head = changed(trio, ({ text }) => text, ownSense);
      if (head?.meaning?.opens && (base || this.repeats(head.meaning.path) === false)) {
        const lists = { base: base?.children ?? [], ours: ours.children, theirs: theirs.children };
        return placed(head, head.text + this.#merge(lists, [...groups, ours], head.indent));
      }
    }
    const side = this.known.settle?.(trio, groups);
    if (side) return placed(trio[side]);
    this.conflicts.push((ours ?? theirs)!.name!);
    return conflictOf(placed(ours), placed(theirs));
  }
}
