import { addTo } from '../../base/group-by.js';
import type { Attribute } from '../../schema/schema.js';
import { type Item, valueIn } from '../outline.js';
import { SHORT_LIST } from '../parse-records.js';
import type { Source } from './mapping.js';

/** A line in its place under the new Schema. */
export interface Placed {
  /** Absent for the record itself, and for a group that is made to hold what moves. */
  readonly item?: Item<Source>;
  readonly target?: Attribute;
  /** The line of the old text that it is ordered by. */
  readonly line: number;
  readonly children: Placed[];
  /** The old group instance that it was in; for a made group, the repeating one that it was made for. */
  readonly origin?: Item<Source>;
  readonly moved?: boolean;
  /** A mistake that has lost its place, and is kept as a comment. */
  readonly orphaned?: boolean;
}

export function hasValue(item: Item<Source>): boolean {
  const { meaning } = item;
  return meaning !== undefined && meaning.attribute?.type !== 'group' && valueIn(item) !== '';
}

export function isPresent(item: Item<Source>): boolean {
  return hasValue(item) || item.children.some(isPresent);
}

const occupies = ({ item }: Placed) => !item || isPresent(item);

/** The occupants of a record or group with many lines, as far as they have been `seen`. */
interface Register {
  seen: number;
  readonly byTarget: Map<Attribute, Placed[]>;
  /** The groups that were made, by their origin. */
  readonly made: Map<Item<Source>, Placed[]>;
}

const registers = new WeakMap<Placed, Register>();

function registerOf(owner: Placed): Register {
  const register = registers.get(owner) ?? { seen: 0, byTarget: new Map(), made: new Map() };
  registers.set(owner, register);
  const { byTarget, made } = register;
  for (const child of owner.children.slice(register.seen)) {
    const { item, target, origin } = child;
    if (target && occupies(child)) addTo(byTarget, target, child);
    if (!item && origin) addTo(made, origin, child);
  }
  register.seen = owner.children.length;
  return register;
}

/** The instances of an attribute that a record or group has so far. */
export function occupants(owner: Placed, target: Attribute): readonly Placed[] {
  if (owner.children.length > SHORT_LIST) return registerOf(owner).byTarget.get(target) ?? [];
  return owner.children.filter((child) => child.target === target && occupies(child));
}

/** Those of them that were made for the values of one old instance. */
export function madeFor(owner: Placed, group: Attribute, origin: Item<Source>): readonly Placed[] {
  return (registerOf(owner).made.get(origin) ?? []).filter(({ target }) => target === group);
}

/** Puts what remains of an occupant in its place. */
export function evict(owner: Placed, occupant: Placed, remains: Placed): void {
  owner.children[owner.children.indexOf(occupant)] = remains;
  registers.delete(owner);
}
