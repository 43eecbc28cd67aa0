import { type Attribute, nameKey } from '../../../schema/schema.js';
import { addInstance, type Column, type ImportContext, type Slots } from '../../incoming.js';
import { fieldNames, recName } from './rec-names.js';

export interface RecField {
  readonly name: string;
  text: string;
}

const isInside = (name: string, group: string) => name.length > group.length + 1 && name.startsWith(`${group}_`);

/**
 * Which column each field of a rec file goes to. An export writes an instance of a group as an empty field, followed by
 * fields whose names start with its name and `_`. Other files have that shape by chance, so the whole file is asked.
 */
export class RecLayout {
  /** Every export has one. */
  hasDescriptor = false;
  /** The names that have a value somewhere, or that start another field's name without opening an instance for it. */
  readonly #noGroups = new Set<string>();
  /** The attributes of the Schema to fit, by the fields that stand for them. */
  readonly #attributes = new Map<string, Attribute>();
  /** How each name was first spelt, by its `nameKey`. */
  readonly #spellings = new Map<string, string>();

  constructor(
    private readonly file: string,
    private readonly context: ImportContext,
  ) {
    const { schema } = context;
    if (!schema) return;
    const names = fieldNames(schema);
    // An earlier import kept the field `name`, beside `Name`, as a verbose name.
    for (const one of schema.attributes) {
      if (one.verboseName && schema.child(undefined, one.verboseName)) this.#attributes.set(one.verboseName, one);
    }
    for (const attribute of schema.all) this.#attributes.set(names[attribute.index]!, attribute);
  }

  /** Takes every record, before any is laid out. */
  learn(fields: readonly RecField[]): void {
    let open: string[] = [];
    for (const { name, text } of fields) {
      open = open.filter((group) => isInside(name, group));
      for (let end = name.indexOf('_'); end > 0; end = name.indexOf('_', end + 1)) {
        if (!open.includes(name.slice(0, end))) this.#noGroups.add(name.slice(0, end));
      }
      if (text.trim()) this.#noGroups.add(name);
      else open.push(name);
    }
  }

  slotsOf(fields: readonly RecField[]): Slots {
    const top = { name: '', column: this.context.root, slots: [] as Slots, columns: [] as Column[] };
    const open = [top];
    const close = () => {
      const { column, columns } = open.pop()!;
      column.arrange(columns);
    };
    for (const [at, { name, text }] of fields.entries()) {
      while (open.length > 1 && !this.#belongs(name, open.at(-1)!.name)) close();
      const group = open.at(-1)!;
      const column = this.#columnOf(name, group.column, group === top ? name : name.slice(group.name.length + 1));
      group.columns.push(column);
      const value = text.trim();
      if (value) addInstance(group.slots, column, value);
      else if (this.#belongs(fields[at + 1]?.name ?? '', name) && this.#isGroup(name)) {
        open.push({ name, column, slots: [], columns: [] });
        addInstance(group.slots, column, open.at(-1)!.slots);
      } else group.slots[column.position] ??= '';
    }
    while (open.length > 0) close();
    return top.slots;
  }

  #isGroup(name: string): boolean {
    const attribute = this.#attributes.get(name);
    return attribute ? attribute.type === 'group' : this.hasDescriptor && !this.#noGroups.has(name);
  }

  #belongs(name: string, group: string): boolean {
    const [attribute, parent] = [this.#attributes.get(name), this.#attributes.get(group)];
    return isInside(name, group) && (!attribute || !parent || attribute.parent === parent);
  }

  /** To recutils `Name` and `name` are two fields, but a Schema is blind to case. */
  #columnOf(name: string, group: Column, heading: string): Column {
    const attribute = this.#attributes.get(name);
    const first = this.#spellings.get(nameKey(name));
    if (first === undefined) this.#spellings.set(nameKey(name), name);
    const note = (what: string) =>
      this.context.notes.add(`${this.file}: The fields ${first} and ${name} differ only in case, ${what}.`);
    const isRespelt = first !== undefined && first !== name;
    if (this.context.schema) {
      if (isRespelt && !(attribute && this.#attributes.has(first))) note('and go into the same attribute');
      // A field of a group that stands outside any instance keeps its full name.
      const isInPlace = attribute && (attribute.parent === undefined) === (heading === name);
      return group.child(isInPlace && recName(attribute.name) !== heading ? attribute.name : heading);
    }
    if (isRespelt) note('and are two attributes, as they are two fields to recutils');
    let occurrence = 0;
    while (group.child(heading, occurrence).heading !== heading) occurrence++;
    return group.child(heading, occurrence);
  }
}
