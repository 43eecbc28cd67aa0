import { quoted } from '../base/text.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { unknownAttribute } from '../schema/unknown-attribute.js';
import type { Value } from '../schema/values.js';
import { HIT_COLUMNS } from './hit-columns.js';
import type { Instance } from './parse-records.js';
import type { Fault } from './rules.js';

/**
 * Values to store, under names or aliases in any case: an array for several instances, an object for a group.
 * Null, an empty text and an empty array all mean "none"; undefined is the same as leaving the name out.
 * In a change, `_was` in a group's object says which of the stored instances it is, counted from 1.
 */
export interface RecordInput {
  readonly [attribute: string]: InstanceInput | readonly InstanceInput[];
}

export type InstanceInput = Value | RecordInput | null | undefined;

const NO_FIELDS: readonly Instance[] = [];

/** The text as it will read back: trimmed, with line feeds for its line ends. */
export function storedForm(text: string): string {
  const lines = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  const isSpace = (at: number) => lines[at] === ' ' || lines[at] === '\t' || lines[at] === '\n';
  let [start, end] = [0, lines.length];
  while (start < end && isSpace(start)) start++;
  while (end > start && isSpace(end - 1)) end--;
  return lines.slice(start, end);
}

export function isPlainObject(value: unknown): value is RecordInput {
  return typeof value === 'object' && value !== null && Object.prototype.toString.call(value) === '[object Object]';
}

function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return storedForm(value);
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  return String(Number.isInteger(value) ? BigInt(value) : value);
}

/** Turns what a program gives into instances, noting in `faults` what fits no attribute. */
export class InputReader {
  readonly faults: Fault[] = [];

  constructor(private readonly schema: Schema) {}

  /** Each attribute that the input names, with its instances, which may be none. */
  named(input: RecordInput, group?: Attribute): Map<Attribute, Instance[]> {
    const named = new Map<Attribute, Instance[]>();
    if (!isPlainObject(input)) {
      this.faults.push({
        attribute: group,
        message: `${group?.path ?? 'A record'} must be given as an object of attributes`,
      });
      return named;
    }
    for (const name of Object.keys(input)) {
      const given = input[name];
      if (given === undefined || (group ? name === '_was' : name === '_id' || HIT_COLUMNS.includes(name))) continue;
      const attribute = this.schema.child(group, name);
      if (!attribute) {
        this.faults.push({ attribute: group, message: misplaced(this.schema, name, group) });
        continue;
      }
      const instances = named.get(attribute) ?? [];
      named.set(attribute, instances);
      for (const one of Array.isArray(given) ? given : [given]) this.#add(instances, attribute, one);
    }
    return named;
  }

  /** In the order of the Schema. */
  instances(input: RecordInput, group?: Attribute): Instance[] {
    const named = this.named(input, group);
    const instances: Instance[] = [];
    for (const attribute of group?.children ?? this.schema.attributes) {
      for (const instance of named.get(attribute) ?? NO_FIELDS) instances.push(instance);
    }
    return instances;
  }

  #add(instances: Instance[], attribute: Attribute, given: unknown): void {
    if (given === null || given === undefined || given === '') return;
    if (attribute.type === 'group') {
      const fields = this.instances(given as RecordInput, attribute);
      const was = (given as RecordInput)._was;
      if (fields.length > 0)
        instances.push({ attribute, text: '', fields, was: typeof was === 'number' ? was : undefined });
      return;
    }
    const text = textOf(given);
    if (text === undefined) {
      const what = typeof given === 'number' ? given : Object.prototype.toString.call(given).slice(8, -1).toLowerCase();
      this.faults.push({ attribute, message: `${attribute.path} must be given as text or a number, but is: ${what}` });
    } else if (!text.isWellFormed()) {
      this.faults.push({ attribute, message: `${attribute.path} holds half of a character, which UTF-8 cannot store` });
    } else if (text) instances.push({ attribute, text, fields: NO_FIELDS });
  }
}

/** Why a name is not known here: it may belong to another group. */
export function misplaced(schema: Schema, name: string, group: Attribute | undefined): string {
  const [elsewhere] = schema.find(name);
  if (!elsewhere) return unknownAttribute(schema, name, group);
  const home = elsewhere.parent ? `inside ${elsewhere.parent.path}` : 'at the top of the record';
  return `${quoted(name)} belongs ${home}, but stands ${group ? `inside ${group.path}` : 'at the top'}`;
}
