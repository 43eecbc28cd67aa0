import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { resolveRelativeDate } from '../../schema/relative-dates.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { lineageOf } from '../../schema/schema.js';
import { unknownAttribute } from '../../schema/unknown-attribute.js';
import { storedForm } from '../input.js';

/** Which instances of a group: the sole one, a new one, all, the nth from 1, or those that hold a value. */
export type Choice = 'sole' | 'new' | 'all' | number | { readonly attribute: Attribute; readonly text: string };

/** The record, or some instances of a group. Assignments with the same scope go to the same instances. */
export interface Scope {
  readonly outer: Scope | undefined;
  readonly group: Attribute | undefined;
  readonly choice: Choice;
}

/** One `Name=value`, with all that can be settled without a record settled. */
export interface Assignment {
  /** As it was typed. */
  readonly typed: string;
  readonly scope: Scope;
  /** Directly in the scope. Undefined for `Group[2]=`, which removes the scope's own instances. */
  readonly attribute: Attribute | undefined;
  readonly action: 'replace' | 'append' | 'withdraw' | 'clear';
  readonly text: string;
}

/** A scope, and what the assignments so far have done in it. */
interface OpenScope extends Scope {
  readonly inner: Map<Attribute, Map<string, OpenScope>>;
  /** In order, however deep they lie. */
  readonly assigned: Set<Attribute>;
}

const ASSIGNMENT = /^((?:[^=[\]]|\[[^\]]*\])+?)(?<!\s)\s*([+-]?)=(.*)$/s;
const PART = /([^.[\]]+)(?:\[([^\]]*)\])?(?:\.|$)/gy;

function openScope(outer: Scope | undefined, group: Attribute | undefined, choice: Choice): OpenScope {
  return { outer, group, choice, inner: new Map(), assigned: new Set() };
}

/** Without brackets, a group's name goes on meaning the instance that was last begun. */
function scopeIn(outer: OpenScope, group: Attribute, choice: Choice, brackets = ''): OpenScope {
  const scopes = outer.inner.get(group) ?? new Map<string, OpenScope>();
  outer.inner.set(group, scopes);
  const key = choice === 'new' ? '' : brackets;
  if (choice === 'new' || !scopes.has(key)) scopes.set(key, openScope(outer, group, choice));
  return scopes.get(key)!;
}

function refuse(typed: string, message: string, code: 'usage' | 'data' = 'data'): never {
  throw new QdbError(code, `${quoted(typed)}: ${message}`);
}

function attributeNamed(schema: Schema, typed: string, name: string, within?: Attribute): Attribute {
  const [attribute, other] = schema.find(name, within);
  if (!attribute) refuse(typed, unknownAttribute(schema, name, within));
  if (other) refuse(typed, `${quoted(name)} could be ${attribute.path} or ${other.path}. Give the full name.`);
  return attribute;
}

function choiceOf(schema: Schema, typed: string, group: Attribute, brackets: string): Choice {
  if (group.type !== 'group' || !group.repeats) {
    refuse(typed, `Brackets choose among the instances of a repeating group, and ${group.path} is none.`);
  }
  if (brackets === '*' || brackets === '+') return brackets === '*' ? 'all' : 'new';
  if (/^[1-9]\d*$/.test(brackets)) return Number(brackets);
  const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(brackets) ?? [];
  if (!name) refuse(typed, 'In brackets goes a number from 1, * for all, + for a new one, or Name=value.', 'usage');
  const attribute = attributeNamed(schema, typed, name.trim(), group);
  if (attribute.type === 'group') refuse(typed, `${attribute.path} is a group. Choose by one of its attributes.`);
  return { attribute, text: storedForm(value) };
}

/** `path` is the attribute and the groups around it, outermost first, each with what stands in its brackets. */
function parse(schema: Schema, typed: string) {
  const [, left = '', sign = '', value = ''] = ASSIGNMENT.exec(typed) ?? [];
  const parts = [...left.matchAll(PART)];
  if (left === '' || parts.map(([part]) => part).join('') !== left) {
    refuse(typed, 'Expected Name=value. Put quotes around a value or a query that has spaces.', 'usage');
  }
  const attribute = attributeNamed(schema, typed, parts.map(([, name]) => name!.trim()).join('.'));
  const path = lineageOf(attribute).map((attribute, depth, { length }) => ({
    attribute,
    brackets: parts[depth - length + parts.length]?.[2]?.trim(),
  }));
  const text = storedForm(value);
  if (!text.isWellFormed()) refuse(typed, 'It holds half of a character, which UTF-8 cannot store.');
  if (sign && !text) refuse(typed, `${sign}= needs a value. To remove all values, give ${attribute.path}=`, 'usage');
  if (attribute.type === 'group' && text) {
    refuse(typed, `${attribute.path} is a group. Name one of its attributes, such as ${attribute.children[0]!.path}.`);
  }
  return { attribute, path, sign, text };
}

function place(schema: Schema, record: OpenScope, typed: string): Assignment {
  const { attribute, path, sign, text } = parse(schema, typed);
  const removes = sign === '-' || text === '';
  const steps = path.at(-1)!.brackets === undefined ? path.slice(0, -1) : path;
  const innermost = steps.findLast((step) => step.attribute.repeats);
  const single = !removes && !attribute.repeats;
  if (single && sign === '+' && !innermost) refuse(typed, `${attribute.path} does not repeat. Set it with =.`);

  const scopes = [record];
  for (const step of steps) {
    const { attribute: group, brackets } = step;
    const outer = scopes.at(-1)!;
    const current = outer.inner.get(group)?.get('');
    const again = single && step === innermost && current?.assigned.has(attribute);
    const [first] = current?.assigned ?? [];
    if (brackets !== undefined) scopes.push(scopeIn(outer, group, choiceOf(schema, typed, group, brackets), brackets));
    else if (again && first !== attribute) {
      const wayOut = `Start each ${group.name} with the same attribute, or with ${group.path}[+].`;
      refuse(typed, `This ${group.name} has its ${attribute.name} already. ${wayOut}`);
    } else if (again || (single && step === innermost && sign === '+' && current?.choice !== 'new')) {
      scopes.push(scopeIn(outer, group, 'new'));
    } else if (removes && !current) scopes.push(scopeIn(outer, group, 'all', '*'));
    else scopes.push(scopeIn(outer, group, 'sole'));
  }

  const scope = scopes.at(-1)!;
  if (removes) {
    scope.inner.delete(attribute);
    return {
      typed,
      scope,
      attribute: steps === path ? undefined : attribute,
      action: sign ? 'withdraw' : 'clear',
      text,
    };
  }
  const repeated = scope.assigned.has(attribute);
  if (repeated && single) refuse(typed, `${attribute.path} is given more than once, but does not repeat.`);
  for (const { assigned } of scopes) assigned.add(attribute);
  return { typed, scope, attribute, action: !single && (repeated || sign) ? 'append' : 'replace', text };
}

/** Reads `Name=value`, `Name+=value`, `Name-=value` and `Name=`. docs/editing.md says what they mean in groups. */
export async function readAssignments(schema: Schema, words: readonly string[]): Promise<Assignment[]> {
  const record = openScope(undefined, undefined, 'sole');
  const assignments: Assignment[] = [];
  for (const word of words) {
    const assignment = place(schema, record, word);
    const date = assignment.attribute?.type === 'date' && (await resolveRelativeDate(assignment.text));
    assignments.push(date ? { ...assignment, text: date } : assignment);
  }
  return assignments;
}
