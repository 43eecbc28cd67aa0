import { addTo } from '../base/group-by.js';

export type AttributeType = 'string' | 'integer' | 'real' | 'date' | 'image' | 'region' | 'link' | 'file' | 'group';

export const ROLES = ['title', 'maker', 'date', 'number', 'parent'] as const;
/** What an attribute is to its record. */
export type Role = (typeof ROLES)[number];

/** Where the values of a link lead. */
export interface Link {
  /** A path from the folder that holds this relation, or `.` for the relation itself. */
  readonly relation: string;
  /** The name of a unique attribute there. */
  readonly key: string;
}

/** What a Schema says of one attribute. */
export interface AttributeOptions {
  readonly name: string;
  readonly type: AttributeType;
  /** Marked `*`. */
  readonly repeats: boolean;
  readonly verboseName?: string;
  readonly aliases: readonly string[];
  readonly format?: string;
  readonly defaultValues: readonly string[];
  readonly separators?: string;
  /** Not indexed: marked `exclude`, or inside a group that is. */
  readonly excluded: boolean;
  readonly required: boolean;
  readonly unique: boolean;
  readonly choices?: readonly string[];
  readonly features?: readonly string[];
  /** Set exactly when the type is `link`. */
  readonly link?: Link;
  readonly role?: Role;
  /** Marked `access "private"`, or inside a group that is. */
  readonly private?: boolean;
}

export interface AttributeDefinition extends AttributeOptions {
  readonly children: readonly AttributeDefinition[];
}

/** What an attribute is when the Schema gives only its name. */
export const PLAIN_ATTRIBUTE = {
  type: 'string',
  repeats: false,
  aliases: [],
  defaultValues: [],
  excluded: false,
  required: false,
  unique: false,
  children: [],
} as const satisfies Omit<AttributeDefinition, 'name'>;

/** A Schema as plain data, which can be cached or sent to a worker without parsing it again. */
export interface SchemaDefinition {
  readonly text: string;
  readonly dateFormat?: string;
  readonly dateOrder: 'mdy' | 'dmy';
  /** The first of the hundred years that a two-digit year can be. Without it, such a year is a mistake. */
  readonly yearsFrom?: number;
  /** In lower case. With it, a word also finds its other forms. */
  readonly language?: string;
  /** With it, every write goes straight into `Stable`. */
  readonly stabilize?: 'always';
  /** With `off`, no history is kept. */
  readonly history?: 'on' | 'off';
  /** The query for the records that the public may see. */
  readonly public?: string;
  /** What is valid, but probably not meant. */
  readonly slips?: readonly { readonly line: number; readonly message: string }[];
  readonly attributes: readonly AttributeDefinition[];
}

/** An attribute in its place in a Schema. */
export interface Attribute extends AttributeOptions {
  /** The full name, such as `Contributor.Born`. */
  readonly path: string;
  /** The verbose name, else the name. */
  readonly label: string;
  /** Its place in `Schema.all`. */
  readonly index: number;
  readonly parent: Attribute | undefined;
  /** Empty unless it is a group. */
  readonly children: readonly Attribute[];
}

/** Names and aliases match in any case and in either Unicode form. */
export function nameKey(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** The attributes under the `nameKey` of each of their names and aliases. */
export function byNames(attributes: readonly Attribute[]): Map<string, Attribute[]> {
  const named = new Map<string, Attribute[]>();
  for (const attribute of attributes) {
    for (const key of new Set([attribute.name, ...attribute.aliases].map(nameKey))) addTo(named, key, attribute);
  }
  return named;
}

/** The attributes of a relation. */
export class Schema {
  /** The attributes at the top level. */
  readonly attributes: readonly Attribute[];
  /** Every attribute, each group before what is in it. */
  readonly all: readonly Attribute[];
  /** The same as plain data, with the settings. */
  readonly definition: SchemaDefinition;
  readonly #byName: Map<string, Attribute[]>;

  /** @internal */
  constructor(definition: SchemaDefinition) {
    const all: Attribute[] = [];
    const place = (options: AttributeDefinition, parent?: Attribute): Attribute => {
      const children: Attribute[] = [];
      const path = parent ? `${parent.path}.${options.name}` : options.name;
      const label = options.verboseName ?? options.name;
      // After a leading spread, V8 gives each object a hidden class of its own, which slows all code that reads one.
      const attribute = Object.assign({}, options, { path, label, index: all.length, parent, children });
      all.push(attribute);

      children.push(...options.children.map((child) => place(child, attribute)));
      return attribute;
    };
    this.definition = definition;
    this.attributes = definition.attributes.map((attribute) => place(attribute));
    this.all = all;
    this.#byName = byNames(all);
    // Most names are given as the Schema spells them, which spares a large import folding each.
    for (const { name } of all) this.#byName.set(name, this.#byName.get(nameKey(name))!);
  }

  /** The text of the Schema file. */
  get text(): string {
    return this.definition.text;
  }

  /** The attribute of that name or alias directly inside a group, or at the top level. */
  child(group: Attribute | undefined, name: string): Attribute | undefined {
    const alike = this.#byName.get(name) ?? this.#byName.get(nameKey(name));
    return alike?.find((attribute) => attribute.parent === group);
  }

  /**
   * What a name such as `Title`, `Contributor.Name` or just `Name` refers to, anywhere or inside one group.
   * A full name gives one attribute; a short one gives each that it could mean.
   */
  find(name: string, within?: Attribute): Attribute[] {
    const [first, ...rest] = name.split('.');
    const found = (this.#byName.get(nameKey(first!)) ?? [])
      .filter((start) => !within || isInside(start, within))
      .flatMap((start) => {
        const end = rest.reduce<Attribute | undefined>((group, part) => group && this.child(group, part), start);
        return end ? [{ end, exact: start.parent === within }] : [];
      });
    const exact = found.find((candidate) => candidate.exact);
    return exact ? [exact.end] : found.map(({ end }) => end);
  }
}

export function isNumeric({ type }: Pick<Attribute, 'type'>): boolean {
  return type === 'integer' || type === 'real';
}

/** Whether a record can have several values of it, by itself or by a group around it. */
export function mayRepeat(attribute: Attribute | undefined): boolean {
  return attribute !== undefined && (attribute.repeats || mayRepeat(attribute.parent));
}

export function hasType(schema: Schema, ...types: AttributeType[]): boolean {
  return schema.all.some(({ type }) => types.includes(type));
}

export function linksIn(schema: Schema): Attribute[] {
  return schema.all.filter(({ link }) => link);
}

export function withRole(schema: Schema, role: Role): Attribute | undefined {
  return schema.all.find((attribute) => attribute.role === role);
}

/** The attribute that `by "name"` means in the Schema of a link's target, or why there is none. */
export function keyAttribute(target: Schema, name: string): Attribute | string {
  const [key, other] = target.find(name);
  if (!key) return `there is no attribute ${name}`;
  if (other) return `${name} could be ${key.path} or ${other.path}`;
  return key.unique ? key : `${key.path} is not marked "unique"`;
}

export function isInside(attribute: Attribute, group: Attribute): boolean {
  return attribute.parent !== undefined && (attribute.parent === group || isInside(attribute.parent, group));
}

/** The groups around an attribute, outermost first, and then the attribute. */
export function lineageOf(attribute: Attribute): Attribute[] {
  return attribute.parent ? [...lineageOf(attribute.parent), attribute] : [attribute];
}

/** The attributes that hold values: this one, or all that lie in it. */
export function leavesOf(attribute: Attribute): Attribute[] {
  return attribute.type === 'group' ? attribute.children.flatMap(leavesOf) : [attribute];
}

const indexed = new WeakMap<Schema, readonly Attribute[]>();

/** What a word is looked for in, where a query names no attribute. */
export function allIndexed(schema: Schema): readonly Attribute[] {
  if (!indexed.has(schema))
    indexed.set(
      schema,
      schema.all.filter(({ type, excluded }) => type !== 'group' && !excluded),
    );
  return indexed.get(schema)!;
}
