import type { Attribute } from '../../schema/schema.js';
import { type Item, valueIn } from '../outline.js';
import type { Source } from './mapping.js';
import { evict, hasValue, isPresent, madeFor, occupants, type Placed } from './placed.js';

/** What the values of a record come to. */
export interface Arrangement {
  readonly record: Placed;
  /** Values that the new Schema has no attribute for, or no room in it. */
  readonly lost: Item<Source>[];
  /** The outermost lines that neither Schema knows. They stay. */
  readonly unknown: Item<Source>[];
}

/** The way from the record to an item: each old group instance, and what it has become. */
interface Step {
  readonly item: Item<Source>;
  readonly placed: Placed | undefined;
  /** A second instance of a group that has stopped repeating; `placed` is the first. */
  readonly surplus?: boolean;
}

class Arranger implements Arrangement {
  readonly record: Placed = { line: 0, children: [] };
  readonly lost: Item<Source>[] = [];
  readonly unknown: Item<Source>[] = [];
  /** What changes group waits until all that stays is in place, as it may belong in a group further down. */
  readonly #moving: { item: Item<Source>; way: readonly Step[] }[] = [];

  constructor(items: readonly Item<Source>[]) {
    this.#visit(items, []);
    for (const { item, way } of this.#moving) this.#move(item, way);
  }

  #visit(items: readonly Item<Source>[], way: readonly Step[]): void {
    const last = way.at(-1);
    const owner = !last ? this.record : last.surplus ? undefined : last.placed;
    for (const item of items) {
      const source = item.meaning;
      if (!source?.target) this.#withoutTarget(item, way, owner);
      else if (owner && source.target.parent === owner.target && (!last || owner.target)) this.#put(item, way, owner);
      else if (isPresent(item)) this.#moving.push({ item, way });
      else this.#dissolve(item, way);
    }
  }

  #withoutTarget(item: Item<Source>, way: readonly Step[], owner: Placed | undefined): void {
    const source = item.meaning;
    if (source && (source.attribute || source.drop === 'own' || way.some(isDroppedStray))) {
      this.#dissolve(item, way);
      return;
    }
    const placed = { item, line: item.line, children: [], orphaned: !owner };
    (owner ?? this.#nearest(way)).children.push(placed);
    if (source && owner && (owner.target || owner === this.record)) this.unknown.push(item);
    this.#visit(item.children, [...way, { item, placed: owner && placed }]);
  }

  /** Takes a line away, and finds other places for those under it. */
  #dissolve(item: Item<Source>, way: readonly Step[], first?: Placed): void {
    if (hasValue(item)) this.lost.push(item);
    this.#nearest(way).children.push(remainsOf(item));
    this.#visit(item.children, [...way, { item, placed: first, surplus: true }]);
  }

  #nearest(way: readonly Step[]): Placed {
    return way.findLast(({ placed, surplus }) => placed && !surplus)?.placed ?? this.record;
  }

  #put(item: Item<Source>, way: readonly Step[], owner: Placed, moved = false): void {
    const source = item.meaning!;
    const target = source.target!;
    const origin = way.at(-1)?.item;
    const rival = target.repeats ? undefined : occupants(owner, target)[0];
    if (rival && isPresent(item) && !isOldMistake(rival, item, origin)) {
      const other = rival.item?.meaning;
      if (!moved && source.attribute?.repeats && target.parent?.repeats && !source.attribute.parent?.repeats) {
        // The star has gone from the attribute to its group, so each further value gets an instance of its own.
        this.#moving.push({ item, way: way.with(-1, { item: origin!, placed: undefined }) });
        return;
      }
      if (target.type === 'group') {
        // Two different groups that become one simply share it.
        if (other?.path === source.path) this.#dissolve(item, way, rival);
        else this.#join(item, way, rival);
        return;
      }
      if (source.drop || !other?.drop) {
        this.#dissolve(item, way);
        return;
      }
      this.lost.push(rival.item!);
      evict(owner, rival, remainsOf(rival.item!));
    }
    const placed = { item, target, line: item.line, children: [], origin, moved };
    owner.children.push(placed);
    this.#visit(item.children, [...way, { item, placed: target.type === 'group' ? placed : undefined }]);
  }

  #join(item: Item<Source>, way: readonly Step[], group: Placed): void {
    this.#nearest(way).children.push(remainsOf(item));
    this.#visit(item.children, [...way, { item, placed: group }]);
  }

  #move(item: Item<Source>, way: readonly Step[]): void {
    const { target, attribute } = item.meaning as Source & { target: Attribute };
    const groups: Attribute[] = [];
    let anchor: Step | undefined;
    for (let group = target.parent; group && !anchor; group = group.parent) {
      anchor = way.findLast(({ placed }) => placed?.target === group);
      if (!anchor) groups.unshift(group);
    }
    // The values of a surplus instance may join the first only where they were given a list to go in.
    const hasNewList = (target.repeats && !attribute?.repeats) || groups.some(({ repeats }) => repeats);
    if (anchor?.surplus && !hasNewList) {
      this.#dissolve(item, way);
      return;
    }
    const inner = way.slice(anchor ? way.indexOf(anchor) + (anchor.surplus ? 0 : 1) : 0);
    const origin = inner.findLast(({ item }) => item.meaning!.attribute?.repeats ?? true)?.item;
    const start = anchor?.placed ?? this.record;
    const owner = findRoom(start, groups, item, origin) ?? makeRoom(start, groups, item.line, origin);
    this.#put(item, way, owner, true);
  }
}

function isDroppedStray({ item: { meaning } }: Step): boolean {
  return !meaning!.attribute && !meaning!.target && meaning!.drop === 'own';
}

/** A single attribute that was typed twice stays so, as any mistake does. */
function isOldMistake(rival: Placed, item: Item<Source>, origin: Item<Source> | undefined): boolean {
  const { path, attribute, drop } = item.meaning!;
  return rival.item?.meaning?.path === path && rival.origin === origin && !attribute?.repeats && drop !== 'own';
}

/** What is left of a line that goes: the comments among its `+` lines, and any text that a group wrongly had. */
export function remainsOf(item: Item<Source>): Placed {
  const isWrong = !hasValue(item) && valueIn(item) !== '';
  const text = isWrong ? item.text : (item.text.match(/(?<=\n)[ \t]*#[^\n]*\n/g) ?? []).join('');
  const nameless = { ...item, text, name: undefined, meaning: undefined, children: [] };
  return { item: nameless, line: item.line, children: [], orphaned: true };
}

/** For each record or group and each attribute, how many instances of the list around that have no room for it. */
const fullInstances = new WeakMap<Placed, Map<Attribute, number>>();

/** The first instance down these groups that can take one more. Values from different repeats never share one. */
function findRoom(
  owner: Placed,
  [group, ...deeper]: readonly Attribute[],
  item: Item<Source>,
  origin: Item<Source> | undefined,
): Placed | undefined {
  const target = item.meaning!.target!;
  if (!group) return target.repeats || occupants(owner, target).length === 0 ? owner : undefined;
  const isLastList = group.repeats && !deeper.some(({ repeats }) => repeats);
  const isOwnList = origin !== undefined && isLastList;
  const instances = isOwnList ? madeFor(owner, group, origin) : occupants(owner, group);
  // An instance that had no room for one value has none for the next.
  const full = isOwnList ? new Map<Attribute, number>() : (fullInstances.get(owner) ?? new Map<Attribute, number>());
  for (let at = full.get(target) ?? 0; at < instances.length; at++) {
    const instance = instances[at]!;
    const room = findRoom(instance, deeper, item, origin);
    if (room) return room;
    if (deeper.some(({ repeats }) => repeats)) return undefined;
    // The groups further down may just not be there yet.
    if (isVacant(instance, deeper)) return makeRoom(instance, deeper, item.line, origin);
    if (!isOwnList && isLastList) fullInstances.set(owner, full.set(target, at + 1));
  }
  return undefined;
}

function isVacant(owner: Placed, [group, ...deeper]: readonly Attribute[]): boolean {
  const instance = group && occupants(owner, group)[0];
  return group !== undefined && (!instance || isVacant(instance, deeper));
}

/** Makes the groups that are missing, and a new instance of the innermost one that repeats. */
function makeRoom(start: Placed, groups: readonly Attribute[], line: number, origin: Item<Source> | undefined): Placed {
  const list = groups.findLast(({ repeats }) => repeats);
  return groups.reduce((owner, target) => {
    const standing = target === list ? undefined : occupants(owner, target)[0];
    if (!standing) owner.children.push({ target, line, children: [], origin, moved: true });
    return standing ?? owner.children.at(-1)!;
  }, start);
}

/** Gives each line of a record its place under the new Schema. */
export function arrange(items: readonly Item<Source>[]): Arrangement {
  return new Arranger(items);
}
