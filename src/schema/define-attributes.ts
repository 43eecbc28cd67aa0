import { GrammarError } from '../../grammar/errors.js';
import { type AttributeNode, OPTIONS, type OptionName, type OptionNode } from '../../grammar/schema-tree.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { numberFormatProblem } from './printf.js';
import { type AttributeDefinition, type AttributeType, type Link, nameKey, ROLES, type Role } from './schema.js';
import { dateFormatProblem } from './strftime.js';

/** After a name these are taken for a slip. `Note file` and `Note link` have always been two attributes. */
const TELLING_TYPES: readonly AttributeType[] = ['string', 'integer', 'real', 'date', 'image', 'region'];
export const TYPES: readonly AttributeType[] = [...TELLING_TYPES, 'link', 'file'];
const GROUP_OPTIONS: readonly OptionName[] = ['verbosename', 'alias', 'exclude', 'required', 'access', 'role'];

/** What a group hands down to all that is in it. */
interface Inherited {
  readonly excluded?: boolean;
  readonly private?: boolean;
}

/** What other schema languages call our types. */
const OTHER_TYPE_NAMES = new Map(
  Object.entries({ int: 'integer', float: 'real', double: 'real', number: 'real', decimal: 'real', text: 'string' }),
);

function meaningOf({ name }: OptionNode): OptionName {
  return name === 'defaultvalues' ? 'defaultvalue' : name;
}

export function optionOf(node: AttributeNode, name: OptionName): OptionNode | undefined {
  return node.options.find((option) => meaningOf(option) === name);
}

/** The attributes of one group, or of the top level. Throws `GrammarError` where their options make no sense. */
export function defineAttributes(nodes: readonly AttributeNode[], around: Inherited = {}): AttributeDefinition[] {
  const owners = new Map<string, AttributeNode>();
  return nodes.map((node, index) => {
    if (index > 0) refuseMistypedOption(node, nodes[index - 1]!);
    for (const name of [node.name, ...aliasesOf(node)]) {
      const owner = owners.get(nameKey(name.text)) ?? node;
      owners.set(nameKey(name.text), owner);
      if (owner === node) continue;
      const taken = nameKey(owner.name.text) === nameKey(name.text) ? 'the name' : 'an alias';
      const message = `${quoted(name.text)} is already ${taken} of ${owner.name.text}; names match in any case.`;
      throw new GrammarError(`${message} Rename one, or write "*" after an attribute that may repeat.`, name);
    }
    return defineAttribute(node, around);
  });
}

function aliasesOf(node: AttributeNode) {
  return node.options.filter(({ name }) => name === 'alias').flatMap(({ values }) => values);
}

/** By the grammar, `Title requried` and `Year integer` are two attributes each, which nobody means. */
function refuseMistypedOption(node: AttributeNode, previous: AttributeNode): void {
  const { text } = node.name;
  if (!node.midLine || !/^[a-z]+$/.test(text) || /^\p{Ll}/u.test(previous.name.text)) return;
  const isBare = node.options.length === 0 && node.children.length === 0;
  const hint =
    isBare && TELLING_TYPES.some((type) => type === text) ? ` Did you mean "type ${text}"?` : didYouMean(text, OPTIONS);
  if (!hint) return;
  throw new GrammarError(`Unknown option "${text}".${hint} If it is an attribute, start a line with it.`, node.name);
}

function defineAttribute(node: AttributeNode, around: Inherited): AttributeDefinition {
  const type = typeOf(node);
  for (const option of node.options) {
    const problem = optionProblem(node, type, option);
    if (problem) throw new GrammarError(problem, option);
  }
  const texts = (name: OptionName) => optionOf(node, name)?.values.map(({ text }) => text);
  const has = (name: OptionName) => optionOf(node, name) !== undefined;
  const excluded = around.excluded || has('exclude');
  const isPrivate = marksPrivate(node) || around.private;
  const optional = {
    verboseName: texts('verbosename')?.[0] || undefined,
    format: formatOf(node, type),
    separators: texts('separators')?.[0],
    choices: texts('choices'),
    link: type === 'link' ? linkOf(node) : undefined,
    role: roleOf(node, type),
    private: isPrivate || undefined,
    features: texts('features')
      ?.join(' ')
      .split(/[\s,]+/)
      .filter(Boolean),
  };
  return {
    name: node.name.text,
    type,
    repeats: node.repeats,
    aliases: aliasesOf(node).map(({ text }) => text),
    defaultValues: texts('defaultvalue')?.filter(Boolean) ?? [],
    excluded,
    required: has('required'),
    unique: has('unique'),
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
    children: defineAttributes(node.children, { excluded, private: isPrivate }),
  };
}

function typeOf(node: AttributeNode): AttributeType {
  if (node.children.length > 0) return 'group';
  const typed = optionOf(node, 'type')?.values[0];
  if (!typed) return 'string';
  const type = TYPES.find((known) => known === typed.text.toLowerCase());
  if (type) return type;
  const hint = didYouMean(OTHER_TYPE_NAMES.get(typed.text.toLowerCase()) ?? typed.text, TYPES);
  throw new GrammarError(`Unknown type ${quoted(typed.text)}.${hint} The types are ${TYPES.join(', ')}.`, typed);
}

function optionProblem(node: AttributeNode, type: AttributeType, option: OptionNode): string | undefined {
  const name = node.name.text;
  const meaning = meaningOf(option);
  if (meaning !== 'alias' && optionOf(node, meaning) !== option)
    return `${name} has "${option.name}" twice. Remove one.`;
  if (type === 'group' && !GROUP_OPTIONS.includes(meaning)) {
    return `${name} is a group, which holds no value and takes no "${option.name}". Move that to an attribute in it.`;
  }
  if (meaning === 'features' && type !== 'image') return `Only pictures have features. Give ${name} "type image".`;
  if (meaning === 'by' && type !== 'link') return `Only a link has a key. Write ${name} type link "people" by "Code".`;
  if (meaning === 'format' && !['string', 'integer', 'real', 'date'].includes(type)) {
    return `Only numbers and dates have a format. Give ${name} the type integer, real or date.`;
  }
  if (meaning === 'defaultvalue' && option.values.length > 1 && !node.repeats) {
    return `${name} holds one value, but has several defaults. Keep one, or write "*" after them so that it may repeat.`;
  }
  return undefined;
}

function marksPrivate(node: AttributeNode): boolean {
  const access = optionOf(node, 'access')?.values[0];
  if (!access || access.text.toLowerCase() === 'private') return access !== undefined;
  throw new GrammarError('The only access is "private". To let anyone see the attribute, remove the option.', access);
}

function linkOf(node: AttributeNode): Link {
  const [type, relation] = optionOf(node, 'type')!.values;
  const key = optionOf(node, 'by')?.values[0];
  if (relation?.text.trim() && key?.text.trim()) return { relation: relation.text, key: key.text };
  const example = `${node.name.text} type link ${quoted(relation?.text.trim() || 'people')} by "Code"`;
  const lacking = relation?.text.trim() ? 'the unique attribute that is its key' : 'a relation, or "." for this one';
  throw new GrammarError(`A link needs ${lacking}, as in ${example}.`, key ?? relation ?? type!);
}

function roleOf(node: AttributeNode, type: AttributeType): Role | undefined {
  const typed = optionOf(node, 'role')?.values[0];
  if (!typed) return undefined;
  const role = ROLES.find((known) => known === typed.text.toLowerCase());
  const name = node.name.text;
  if (!role) {
    const message = `Unknown role ${quoted(typed.text)}.${didYouMean(typed.text, ROLES)}`;
    throw new GrammarError(`${message} The roles are ${ROLES.join(', ')}.`, typed);
  }
  if (role === 'parent' && (type !== 'link' || linkOf(node).relation !== '.')) {
    const example = `${name} type link "." by "Number" role "parent"`;
    throw new GrammarError(`A parent is a link to this relation, as in ${example}.`, typed);
  }
  if (type === 'group' && role !== 'maker') {
    throw new GrammarError(`${name} is a group, which cannot be the ${role}. Move that to an attribute in it.`, typed);
  }
  return role;
}

function formatOf(node: AttributeNode, type: AttributeType): string | undefined {
  // Qddb allows a format on a string, and ignores it.
  if (type === 'string') return undefined;
  const format = optionOf(node, 'format')?.values[0];
  const problem = format && (type === 'date' ? dateFormatProblem : numberFormatProblem)(format.text);
  if (problem) throw new GrammarError(problem, format);
  return format?.text;
}
