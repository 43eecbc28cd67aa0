import type { Span } from '../../grammar/query-tree.js';
import { parseSchemaTree } from '../../grammar/schema-parser.js';
import type { AttributeNode } from '../../grammar/schema-tree.js';
import { QdbError } from '../base/errors.js';
import { pointAt } from '../base/point-at.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { optionOf } from './define-attributes.js';
import { isName } from './print-schema.js';
import { type Attribute, nameKey, type Schema } from './schema.js';
import { requiredAttribute } from './unknown-attribute.js';

// Small changes to the text of a sound Schema, which leave its comments and layout as they are.

const LINK_TYPE = /^link +"(?:[^"\\\n]|\\.)*" +by +"[^"\\\n]*"$/;

function replaced(text: string, { start, end }: Span, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

function everyNode(nodes: readonly AttributeNode[]): AttributeNode[] {
  return nodes.flatMap((node) => [node, ...everyNode(node.children)]);
}

function nodeOf({ text }: Schema, { index }: Attribute): AttributeNode {
  return everyNode(parseSchemaTree(text, didYouMean).attributes)[index]!;
}

export function lineOfAttribute(schema: Schema, attribute: Attribute): number {
  return pointAt(schema.text, nodeOf(schema, attribute).name).line;
}

/** Makes a link go by another attribute of its target. */
export function withKey(schema: Schema, link: Attribute, key: string): string {
  return replaced(schema.text, optionOf(nodeOf(schema, link), 'by')!.values[0]!, JSON.stringify(key));
}

/** Past an attribute's options, its group's closing bracket and its star. */
function endOf(text: string, node: AttributeNode): number {
  const option = node.options.at(-1);
  let { end } = option?.values.at(-1) ?? option ?? node.name;
  if (node.children.length > 0) end = endOf(text, node.children.at(-1)!);
  for (let marks = Number(node.children.length > 0) + Number(node.repeats); marks > 0; marks--) {
    end += /^(?:\s|#.*\n)*[)*]/.exec(text.slice(end))![0].length;
  }
  return end;
}

/** Gives an attribute a new declaration, or removes it if that is empty. Comments within the old one follow it. */
export function withDeclaration(schema: Schema, attribute: Attribute, declaration: string): string {
  const { text } = schema;
  const node = nodeOf(schema, attribute);
  let [start, end] = [node.name.start, endOf(text, node)];
  const tokens = text.slice(start, end).match(/"(?:[^"\\]|\\.)*"|#.*/g) ?? [];
  const comments = tokens.filter((token) => token.startsWith('#')).map((comment) => ` ${comment}\n`);
  if (declaration === '' && comments.length === 0) {
    start = text.slice(0, start).replace(/[ \t]+$/, '').length;
    if (!node.midLine) end += /^(?:[ \t]*\n)?/.exec(text.slice(end))![0].length;
  }
  const added = declaration + comments.join('');
  return replaced(text, { start, end }, text[end] === '\n' ? added.replace(/\n$/, '') : added);
}

export function withStar(schema: Schema, attribute: Attribute): string {
  const node = nodeOf(schema, attribute);
  const end = endOf(schema.text, node);
  return replaced(schema.text, { start: end, end }, node.options.length > 0 ? ' *' : '*');
}

/** Declares further attributes after one: on lines of their own if it has one, and past its comment. */
export function withFollowing(schema: Schema, attribute: Attribute, declarations: readonly string[]): string {
  const { text } = schema;
  const node = nodeOf(schema, attribute);
  const own = endOf(text, node);
  const rest = node.midLine ? undefined : /^[ \t]*(?:#.*)?(?=\n|$)/.exec(text.slice(own))?.[0];
  const end = own + (rest?.length ?? 0);
  const indent = text.slice(text.lastIndexOf('\n', node.name.start) + 1, node.name.start);
  const gap = rest === undefined ? ' ' : `\n${/^\s*/.exec(indent)![0]}`;
  return replaced(text, { start: end, end }, declarations.map((declaration) => gap + declaration).join(''));
}

/** `type` is a name such as `integer`, or the whole of `link "people" by "Code"`. */
export function withType(schema: Schema, name: string, type: string): string {
  const { text } = schema;
  const attribute = requiredAttribute(schema, name);
  if (attribute.type === 'group') {
    throw new QdbError('usage', `${attribute.path} is a group, which has no type. Name an attribute in it.`);
  }
  if (!isName(type) && !LINK_TYPE.test(type))
    throw new QdbError('usage', `${quoted(type)} is no type. Give one such as integer, real or date.`);
  const node = nodeOf(schema, attribute);
  const standing = optionOf(node, 'type')?.values;
  if (!standing) return replaced(text, node.name, `${node.name.text} type ${type}`);
  const edits = [{ start: standing[0]!.start, end: standing.at(-1)!.end, text: type }];
  const by = optionOf(node, 'by');
  if (by) edits.push({ start: text.slice(0, by.start).replace(/ $/, '').length, end: by.values[0]!.end, text: '' });
  return edits.sort((a, b) => b.start - a.start).reduce((edited, edit) => replaced(edited, edit, edit.text), text);
}

/** A new setting goes after the comments at the top. */
export function withSetting(text: string, name: string, value: string): string {
  if (!isName(name)) throw new QdbError('usage', `${quoted(name)} is no setting. Give one such as Language.`);
  const { settings } = parseSchemaTree(text, didYouMean);
  const standing = settings.find((setting) => nameKey(setting.name.text) === nameKey(name));
  if (standing) return replaced(text, standing.value, JSON.stringify(value));
  const start = /^(?:[ \t]*#.*\n)*/.exec(text)![0].length;
  return replaced(text, { start, end: start }, `${name} = ${JSON.stringify(value)}\n`);
}
