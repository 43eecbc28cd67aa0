import { addTo } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import type { Attribute } from '../../schema/schema.js';
import { bySchemaOrder, type Instance, isPresent, SHORT_LIST } from '../parse-records.js';
import { everyValue, type Fault, valueKey } from '../rules.js';
import type { Assignment, Scope } from './assignments.js';

/** An instance that is being changed. */
interface Node extends Instance {
  fields: Node[];
  /** Brackets choose by this, so that one assignment does not change what the next one means. */
  readonly stored?: Instance;
  removed?: boolean;
}

function nodesOf(instances: readonly Instance[]): Node[] {
  const counts = new Map<Attribute, number>();
  return instances.filter(isPresent).map((stored) => {
    const { attribute, text, fields } = stored;
    counts.set(attribute, (counts.get(attribute) ?? 0) + 1);
    return { attribute, text, fields: nodesOf(fields), stored, was: counts.get(attribute) };
  });
}

function remaining(nodes: readonly Node[]): Instance[] {
  return nodes
    .filter(({ removed }) => !removed)
    .map(({ attribute, text, fields, was }) => ({ attribute, text, fields: remaining(fields), was }))
    .sort(bySchemaOrder);
}

/** The values spelt just so, or else those that a query's `=` takes for the same. */
function matching<One extends Instance>(values: readonly One[], text: string): One[] {
  const exact = values.filter((value) => value.text === text);
  if (exact.length > 0) return exact;
  return values.filter((value) => valueKey(value.attribute, value.text) === valueKey(value.attribute, text));
}

/** A long list's nodes by attribute, and by each value in them, as far as they have been `seen`. */
const registers = new WeakMap<readonly Node[], { seen: number; readonly lists: Map<string, Node[]> }>();

type Value = Pick<Instance, 'attribute' | 'text'>;

const keyOf = ({ attribute, text }: Value) => `${attribute.index} ${valueKey(attribute, text)}`;

/** The nodes of one attribute. Given a value, it may leave out those that have none like it. */
function among(nodes: readonly Node[], attribute: Attribute, value?: Value): readonly Node[] {
  if (nodes.length <= SHORT_LIST) return nodes.filter((node) => node.attribute === attribute);
  const register = registers.get(nodes) ?? { seen: 0, lists: new Map<string, Node[]>() };
  registers.set(nodes, register);
  for (const node of nodes.slice(register.seen)) {
    const keys = new Set([`${node.attribute.index}`, ...everyValue([node.stored ?? node]).map(keyOf)]);
    for (const key of keys) addTo(register.lists, key, node);
  }
  register.seen = nodes.length;
  return register.lists.get(value ? keyOf(value) : `${attribute.index}`) ?? [];
}

function topOf({ scope, attribute }: Assignment): Attribute {
  let top = attribute ?? scope.group!;
  while (top.parent) top = top.parent;
  return top;
}

/** What assignments make of one record. */
export class Assigned {
  readonly faults: Fault[] = [];
  /** The top-level attributes that were named. */
  readonly attributes: ReadonlySet<Attribute>;
  readonly #record: Pick<Node, 'fields'>;
  readonly #chosen = new Map<Scope, Node[]>();

  constructor(assignments: readonly Assignment[], fields: readonly Instance[] = []) {
    this.attributes = new Set(assignments.map(topOf));
    this.#record = {
      fields: nodesOf(fields.filter((field) => this.attributes.has(field.attribute))),
    };
    for (const assignment of assignments) this.#apply(assignment);
  }

  /** Of the attributes that were named, in the order of the Schema. `Name=` leaves an empty one. */
  get instances(): Instance[] {
    return remaining(this.#record.fields);
  }

  #apply(assignment: Assignment): void {
    const { scope, attribute, action, text } = assignment;
    if (!attribute) {
      for (const instance of this.#instancesOf(scope, assignment)) instance.removed = true;
      return;
    }
    for (const { fields } of this.#owners(scope, assignment)) {
      const value = action === 'append' || action === 'withdraw' ? { attribute, text } : undefined;
      const own = among(fields, attribute, value).filter(({ removed }) => !removed);
      if (action === 'append' && own.some((field) => field.text === text)) continue;
      const leaving = action === 'append' ? [] : action === 'withdraw' ? matching(own, text) : own;
      for (const field of leaving) field.removed = true;
      if (action !== 'withdraw') fields.push({ attribute, text, fields: [] });
    }
  }

  #owners(scope: Scope, assignment: Assignment): Pick<Node, 'fields'>[] {
    return scope.outer ? this.#instancesOf(scope, assignment) : [this.#record];
  }

  #instancesOf(scope: Scope, assignment: Assignment): Node[] {
    // "All" takes in the instances that have been begun since it was last used.
    const known = scope.choice === 'all' ? undefined : this.#chosen.get(scope);
    const chosen =
      known ?? this.#owners(scope.outer!, assignment).flatMap((owner) => this.#choose(owner, scope, assignment));
    this.#chosen.set(scope, chosen);
    return chosen;
  }

  #choose({ fields }: Pick<Node, 'fields'>, { group, choice }: Scope, { typed, action }: Assignment): Node[] {
    const all = among(fields, group!, typeof choice === 'object' ? choice : undefined);
    const counts = (field: Node) => field.stored || isPresent(field);
    const { path } = group!;
    if (typeof choice === 'number') {
      // The stored ones come first, and all of them count.
      const nth = all[choice - 1]?.stored ? all[choice - 1] : all.filter(counts)[choice - 1];
      const message = `${quoted(typed)} needs ${path} number ${choice}, and there is none. ${path}[+] begins a new one`;
      if (!nth && action !== 'clear' && action !== 'withdraw') this.faults.push({ attribute: group, message });
      return nth ? [nth] : [];
    }
    const standing = choice === 'new' ? [] : all.filter((field) => !field.removed && counts(field));
    if (choice === 'all') return standing;
    if (typeof choice === 'object') {
      const valuesIn = ({ stored }: Node) =>
        everyValue(stored?.fields ?? []).filter(({ attribute }) => attribute === choice.attribute);
      const found = new Set(matching(standing.flatMap(valuesIn), choice.text));
      return standing.filter((node) => valuesIn(node).some((value) => found.has(value)));
    }
    if (choice === 'sole' && standing.length > 1) {
      const ways = `${path}[1], ${path}[${group!.children[0]!.name}=…], ${path}[*] for all or ${path}[+] for a new one`;
      const message = `${quoted(typed)} could mean any of ${standing.length} instances of ${path}. Choose with ${ways}`;
      this.faults.push({ attribute: group, message });
      return [];
    }
    if (choice === 'sole' && standing.length === 1) return standing;
    const fresh = { attribute: group!, text: '', fields: [] };
    fields.push(fresh);
    return [fresh];
  }
}
