import { utf8Bytes } from '../base/bytes.js';
import { without } from '../base/group-by.js';
import { LIMITS, MIB } from '../base/limits.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { resolveRelativeDate } from '../schema/relative-dates.js';
import { type Attribute, isNumeric, type Schema } from '../schema/schema.js';
import { typedValue, typeProblem } from '../schema/values.js';
import { fold } from '../schema/words.js';
import { byAttribute, type Instance, isPresent, SHORT_LIST } from './parse-records.js';

/** A way in which a record breaks its Schema. */
export interface Fault {
  readonly message: string;
  readonly attribute?: Attribute;
  /** The instance at fault, or the group that lacks something; absent when that is the record. */
  readonly at?: Instance;
}

/** Two values are the same, for `unique`, `choices` and facets, when this is: as `Name="…"` compares them. */
export function valueKey(attribute: Pick<Attribute, 'type'>, text: string): string {
  return fold(String(typedValue(attribute, text)));
}

export function isTooLong(text: string): boolean {
  return text.length * 3 > LIMITS.valueBytes && utf8Bytes(text).length > LIMITS.valueBytes;
}

export function tooLong({ path }: Attribute): string {
  return `${path} is longer than the limit of ${LIMITS.valueBytes / MIB} MiB a value. Keep such text in a file of its own`;
}

function valueProblem(schema: Schema, { attribute, text }: Instance): string | undefined {
  if (isTooLong(text)) return tooLong(attribute);
  const { choices, path } = attribute;
  const problem = typeProblem(schema, attribute, text);
  if (problem || !choices || choices.includes(text)) return problem;
  if (choices.some((choice) => valueKey(attribute, choice) === valueKey(attribute, text))) return undefined;
  const hint = didYouMean(text, choices);
  return `${path} must be one of ${choices.map(quoted).join(', ')}, but is ${quoted(text)}${hint && `.${hint}`}`;
}

/** What is wrong with these attributes of one record or group instance. `unique` needs the other records too. */
export function faultsIn(
  schema: Schema,
  attributes: Iterable<Attribute>,
  instances: readonly Instance[],
  owner?: Instance,
  faults: Fault[] = [],
): Fault[] {
  const ownOf = instances.length > SHORT_LIST ? byAttribute(instances) : () => instances;
  for (const attribute of attributes) {
    let count = 0;
    for (const at of ownOf(attribute)) {
      if (at.attribute !== attribute || !isPresent(at)) continue;
      if (++count > 1 && !attribute.repeats) {
        const message = `${attribute.path} is given more than once. Keep one, or mark it with * in the Schema`;
        faults.push({ attribute, at, message });
      }
      if (attribute.type === 'group') faultsIn(schema, attribute.children, at.fields, at, faults);
      const message = attribute.type === 'group' ? undefined : valueProblem(schema, at);
      if (message) faults.push({ attribute, at, message });
    }
    if (count === 0 && attribute.required)
      faults.push({ attribute, at: owner, message: `${attribute.path} is required` });
  }
  return faults;
}

/** Whether all that is wrong is that a value is no number, or no date. */
export function isMisfit(schema: Schema, { attribute, at, message }: Fault): boolean {
  if (!attribute || !at || attribute.choices || !(isNumeric(attribute) || attribute.type === 'date')) return false;
  return message === typeProblem(schema, attribute, at.text);
}

/** The faults that were not there before: an old mistake never blocks a change. */
export function newFaults<Found extends Fault>(before: readonly Fault[], after: readonly Found[]): Found[] {
  const messageOf = ({ message }: Fault) => message;
  return without(after, messageOf, before.map(messageOf));
}

/**
 * Fills in default values, at the top and in each group instance that is there. With `keepBlanks`, an attribute
 * that is named with no value stays without one.
 */
export function withDefaults(
  attributes: readonly Attribute[],
  instances: readonly Instance[],
  keepBlanks = false,
): Instance[] {
  const ownOf = byAttribute(instances);
  return attributes.flatMap((attribute): Instance[] => {
    const named = ownOf(attribute);
    const own = named.filter(isPresent);
    if (own.length === 0 && keepBlanks && named.length > 0) return [];
    if (own.length === 0) return attribute.defaultValues.map((text) => ({ attribute, text, fields: [] }));
    if (attribute.type !== 'group') return own;
    return own.map((group) => ({ ...group, fields: withDefaults(attribute.children, group.fields, keepBlanks) }));
  });
}

/** Without the blank ones, at any depth. */
export function presentIn(instances: readonly Instance[]): Instance[] {
  return instances
    .filter(isPresent)
    .map((instance) => (instance.text === '' ? { ...instance, fields: presentIn(instance.fields) } : instance));
}

/** The values at any depth, without the groups around them. */
export function everyValue<One extends Instance & { readonly fields: readonly One[] }>(
  instances: readonly One[],
): One[] {
  const values: One[] = [];
  const gather = (from: readonly One[]) => {
    for (const instance of from) {
      if (instance.text === '') gather(instance.fields);
      else values.push(instance);
    }
  };
  gather(instances);
  return values;
}

/** Turns `today` and the like into ISO dates, but not where such a word already stood as a mistake. */
export function withDatesResolved(
  instances: readonly Instance[],
  standing: readonly Instance[] = [],
): Promise<Instance[]> {
  const dates = everyValue(standing).filter(({ attribute }) => attribute.type === 'date');
  return resolvedExcept(instances, new Set(dates.map(placedText)));
}

const placedText = ({ attribute, text }: Instance) => `${attribute.index} ${text}`;

async function resolvedExcept(instances: readonly Instance[], standing: ReadonlySet<string>): Promise<Instance[]> {
  const resolved: Instance[] = [];
  for (const instance of instances) {
    const { attribute, text, fields } = instance;
    if (attribute.type === 'group') resolved.push({ ...instance, fields: await resolvedExcept(fields, standing) });
    else if (attribute.type !== 'date') resolved.push(instance);
    else {
      const stood = standing.has(placedText(instance));
      resolved.push({ ...instance, text: (!stood && (await resolveRelativeDate(text))) || text });
    }
  }
  return resolved;
}
