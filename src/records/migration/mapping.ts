import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { type Attribute, byNames, isInside, nameKey, type Schema } from '../../schema/schema.js';
import { soleAttribute, unknownAttribute } from '../../schema/unknown-attribute.js';

/** One kind of line in the records, and what is to become of it. */
export interface Source {
  readonly path: string;
  /** Absent for a line that the old Schema does not know. */
  readonly attribute: Attribute | undefined;
  readonly target: Attribute | undefined;
  readonly opens: boolean;
  /** Its name has to be written anew. */
  readonly respelt: boolean;
  /** The user lets its values go where they have no place: by its own name, or by a group's. */
  readonly drop: 'own' | 'group' | undefined;
  /** The old group that the lines under it are looked up in. */
  readonly scope: Attribute | undefined;
  readonly inner: Map<string, Source>;
}

/** A name that the user gave: of an attribute of the old Schema, or of lines that it does not know. */
interface Named {
  readonly name: string;
  readonly attribute: Attribute | undefined;
  readonly target?: Attribute;
  used: boolean;
}

const isGroup = ({ type }: Attribute) => type === 'group';
const keysOf = ({ name, aliases }: Attribute) => [name, ...aliases].map(nameKey);

/** Which attribute of a new Schema each line of the records belongs to. */
export class Mapping {
  readonly #targets = new Map<Attribute, Attribute>();
  readonly #taken = new Set<Attribute>();
  readonly #renames: Named[];
  readonly #drops: Named[];
  readonly #top = new Map<string, Source>();
  readonly #named: Record<'before' | 'after', Map<string, Attribute[]>>;

  constructor(
    readonly before: Schema,
    readonly after: Schema,
    renames: readonly (readonly [from: string, to: string])[],
    readonly drops: readonly string[],
  ) {
    this.#named = { before: byNames(before.all), after: byNames(after.all) };
    this.#renames = renames.map(([name, to]) => {
      const target = soleAttribute(after, to);
      if (!target) throw new QdbError('usage', `Cannot rename ${name}. ${unknownAttribute(after, to)}`);
      const attribute = soleAttribute(before, name);
      if (attribute && !isGroup(attribute) && isGroup(target)) {
        const wayOut = `Name an attribute in it, such as ${target.children[0]!.path}.`;
        throw new QdbError('usage', `Cannot rename ${name} to ${target.path}, which is a group. ${wayOut}`);
      }
      return { name, attribute, target, used: attribute !== undefined && isGroup(attribute) === isGroup(target) };
    });
    this.#drops = drops.map((name) => {
      const attribute = soleAttribute(before, name);
      return { name, attribute, used: attribute !== undefined };
    });
    for (const { attribute, target, used } of this.#renames) {
      if (!used) continue;
      if ((this.#targets.get(attribute!) ?? target) !== target) {
        throw new QdbError('usage', `${attribute!.path} is renamed twice. Give it one new name.`);
      }
      this.#match(attribute!, target!);
    }
    this.#matchInPlace(before.attributes);
    while (this.#matchMoves());
  }

  targetOf(attribute: Attribute): Attribute | undefined {
    return this.#targets.get(attribute);
  }

  /** Whether it goes to a group that neither lies in its own nor holds it. */
  movesSideways(attribute: Attribute, target: Attribute): boolean {
    let group = attribute.parent;
    while (group && !this.#targets.has(group)) group = group.parent;
    const home = group && this.#targets.get(group);
    if (!attribute.parent || !target.parent || (home && isInside(home, target.parent))) return false;
    return group === attribute.parent ? !isInside(target, home!) : target.parent !== home;
  }

  /** For `outline`. */
  readonly interpret = (group: Source | undefined, name: string, hasValue: boolean): Source => {
    const known = group?.inner ?? this.#top;
    const key = hasValue ? name : `${name}:`;
    if (!known.has(key)) known.set(key, this.#sourceOf(group, name, hasValue));
    return known.get(key)!;
  };

  /** Once all records have been read: a name that meant nothing is a slip, and what was meant has not been done. */
  refuseUnusedNames(): void {
    const unused = [...this.#renames, ...this.#drops].find(({ used }) => !used);
    if (!unused) return;
    const { name, attribute, target } = unused;
    throw new QdbError(
      'usage',
      attribute
        ? `Cannot rename the group ${name} to ${target!.path}, which holds a value. Rename an attribute in it.`
        : `No record has a line ${quoted(name)}. ${unknownAttribute(this.before, name)}`,
    );
  }

  /** The same name in the same group, or else a name and an alias that meet. */
  #matchInPlace(attributes: readonly Attribute[]): void {
    for (const attribute of attributes) {
      const group = attribute.parent && this.#targets.get(attribute.parent);
      if (!this.#targets.has(attribute) && (group || !attribute.parent)) {
        const [own, ...aliased] = [attribute.name, ...attribute.aliases].map((name) => this.after.child(group, name));
        const target = own ?? aliased.find((other) => other && !this.#taken.has(other));
        if (target && isGroup(target) === isGroup(attribute)) this.#match(attribute, target);
      }
      this.#matchInPlace(attribute.children);
    }
  }

  /** The names that have gone from one place and come up in one other. Tells whether it found any: that may settle more. */
  #matchMoves(): boolean {
    const matched = this.#targets.size;
    const fits = (attribute: Attribute, target: Attribute) =>
      isGroup(attribute) === isGroup(target) &&
      keysOf(target).includes(nameKey(attribute.name)) &&
      !(this.#isDropped(attribute) && this.movesSideways(attribute, target));
    for (const attribute of this.before.all) {
      if (this.#targets.has(attribute)) continue;
      const [target, another] = (this.#named.after.get(nameKey(attribute.name)) ?? []).filter(
        (candidate) => !this.#taken.has(candidate) && fits(attribute, candidate),
      );
      if (
        !target ||
        another ||
        keysOf(target)
          .flatMap((key) => this.#named.before.get(key) ?? [])
          .some((rival) => rival !== attribute && !this.#targets.has(rival) && fits(rival, target))
      )
        continue;
      this.#match(attribute, target);
      this.#matchInPlace(attribute.children);
    }
    return this.#targets.size > matched;
  }

  #match(attribute: Attribute, target: Attribute): void {
    this.#targets.set(attribute, target);
    this.#taken.add(target);
  }

  #isDropped(attribute: Attribute): boolean {
    return this.#drops.some(({ attribute: named }) => named && (named === attribute || isInside(attribute, named)));
  }

  #sourceOf(group: Source | undefined, name: string, hasValue: boolean): Source {
    const known = !group || group.scope ? this.before.child(group?.scope, name) : undefined;
    const path = known?.path ?? (group ? `${group.path}.${name}` : name);
    const opens = known ? isGroup(known) : !hasValue;
    const isMeant = (named: Named) =>
      known
        ? named.attribute === known
        : nameKey(named.name) === nameKey(path) || (!named.attribute && nameKey(named.name) === nameKey(name));

    // A value on a group's own line is what remains when a Schema, edited by hand, has made a group of an attribute.
    const rename = this.#renames.find(
      (named) => isMeant(named) && (!known || !opens || isGroup(named.target!) || hasValue),
    );
    const attribute = known && rename && opens !== isGroup(rename.target!) ? undefined : known;
    const inPlace = !group || group.target ? this.after.child(group?.target, name) : undefined;
    const target = rename?.target ?? (known ? this.#targets.get(known) : inPlace);
    const drop = this.#drops.find(
      (named) => isMeant(named) || (target && !named.attribute && this.after.find(named.name).includes(target)),
    );
    for (const named of [rename, drop]) if (named) named.used = true;
    return {
      path,
      attribute,
      target,
      opens,
      respelt:
        target !== undefined && (rename ? name !== target.name : this.after.child(target.parent, name) !== target),
      drop: drop ? 'own' : group?.drop && 'group',
      scope: known,
      inner: new Map(),
    };
  }
}
