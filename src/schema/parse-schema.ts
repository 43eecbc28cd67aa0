import { GrammarError } from '../../grammar/errors.js';
import { scanQuery } from '../../grammar/query.js';
import { parseTokens } from '../../grammar/query-parser.js';
import { parseSchemaTree } from '../../grammar/schema-parser.js';
import type { AttributeNode, Literal, SettingNode } from '../../grammar/schema-tree.js';
import { QdbError } from '../base/errors.js';
import { pointAt } from '../base/point-at.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { defineAttributes, optionOf } from './define-attributes.js';
import { isRelativeDate } from './relative-dates.js';
import { type Attribute, keyAttribute, nameKey, Schema, type SchemaDefinition, withRole } from './schema.js';
import { dateFormatProblem } from './strftime.js';
import { typedValue, typeProblem } from './values.js';
import { LANGUAGES } from './word-forms/languages.js';

/** Reads the text of a Schema. A mistake is a `QdbError` with its file, line and column, and a caret under it. */
export function parseSchema(text: string, fileName = 'Schema'): Schema {
  try {
    const tree = parseSchemaTree(text, didYouMean);
    const slips = slipsIn(text, tree.attributes);
    const schema = new Schema({
      text,
      ...readSettings(tree.settings),
      ...(slips.length > 0 && { slips }),
      attributes: defineAttributes(tree.attributes),
    });
    checkInPlace(schema, schema.attributes, tree.attributes, false);
    return schema;
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    const { message, start, end } = error;
    const { line, column, excerpt } = pointAt(text, error);
    throw new QdbError('schema', `${fileName}:${line}:${column}: ${message}\n${excerpt}`, {
      span: { start, end },
      problems: [{ message, file: fileName, line }],
    });
  }
}

/** `Note private` is two attributes, and keeps nothing back. */
function slipsIn(text: string, nodes: readonly AttributeNode[]): NonNullable<SchemaDefinition['slips']> {
  return nodes.flatMap(({ name, midLine, children }, index) => {
    const inner = slipsIn(text, children);
    if (index === 0 || !midLine || name.text !== 'private') return inner;
    const meant = nodes.slice(0, index).findLast((node) => node.name.text !== 'access') ?? nodes[0]!;
    const message =
      `"private" is an attribute of its own here, and keeps nothing back. Write ${meant.name.text} access "private", ` +
      'or if it is an attribute, start a line with it';
    return [{ line: pointAt(text, name).line, message }, ...inner];
  });
}

const SETTINGS = ['DateFormat', 'DateOrder', 'YearsFrom', 'Language', 'Stabilize', 'History', 'Public'];
/** These tuned Qddb's index, and have no effect here. */
const OLD_SETTINGS = ['HashSize', 'HashType', 'CacheSize', 'MaxMem', 'RegexType'];

type Settings = Omit<SchemaDefinition, 'text' | 'attributes'>;

function readSettings(settings: readonly SettingNode[]): Settings {
  const read: { -readonly [Name in keyof Settings]?: Settings[Name] } = {};
  const names = [...SETTINGS, ...OLD_SETTINGS];
  const seen = new Set<string>();
  for (const { name, value } of settings) {
    const setting = names.find((known) => nameKey(known) === nameKey(name.text));
    if (!setting) {
      const hint =
        didYouMean(name.text, names) ||
        ` There are ${SETTINGS.slice(0, -1).join(', ')} and ${SETTINGS.at(-1)}; an attribute takes no "=".`;
      throw new GrammarError(`Unknown setting ${quoted(name.text)}.${hint}`, name);
    }
    if (seen.has(setting)) throw new GrammarError(`${setting} is set twice. Remove one.`, name);
    if (SETTINGS.includes(setting)) seen.add(setting);
    if (setting === 'DateFormat') {
      const problem = dateFormatProblem(value.text);
      if (problem) throw new GrammarError(problem, value);
      read.dateFormat = value.text;
    } else if (setting === 'DateOrder') {
      const order = value.text.toLowerCase();
      if (order !== 'mdy' && order !== 'dmy') {
        throw new GrammarError('DateOrder must be "mdy" (5/7/1839 is in May) or "dmy" (it is in July).', value);
      }
      read.dateOrder = order;
    } else if (setting === 'YearsFrom') {
      if (!/^[12]\d{3}$/.test(value.text)) {
        throw new GrammarError('YearsFrom must be a year, such as 1950: then 96 is 1996, and 49 is 2049.', value);
      }
      read.yearsFrom = Number(value.text);
    } else if (setting === 'Stabilize') {
      if (value.text.toLowerCase() !== 'always') {
        throw new GrammarError('Stabilize must be "always". To let changes wait for "qdb stab", remove it.', value);
      }
      read.stabilize = 'always';
    } else if (setting === 'History') {
      const state = value.text.toLowerCase();
      if (state !== 'on' && state !== 'off') throw new GrammarError('History must be "on" or "off".', value);
      read.history = state;
    } else if (setting === 'Public') {
      read.public = checkedQuery(value);
    } else if (setting === 'Language') {
      read.language = value.text.toLowerCase();
      if (!LANGUAGES.includes(read.language)) {
        const hint = didYouMean(value.text, LANGUAGES) || ` The languages are ${LANGUAGES.join(', ')}.`;
        throw new GrammarError(`Unknown language ${quoted(value.text)}.${hint}`, value);
      }
    }
  }
  return { dateOrder: 'mdy', ...read };
}

/** Only its syntax is checked here; its names are resolved when it is asked. */
function checkedQuery(value: Literal): string {
  if (!value.text.trim()) throw new GrammarError('Public needs a query, such as "not Status=draft".', value);
  try {
    parseTokens(scanQuery(value.text, () => true));
    return value.text;
  } catch (error) {
    throw error instanceof GrammarError ? new GrammarError(`Public is not a query. ${error.message}`, value) : error;
  }
}

/** The checks that need the rest of the Schema: its settings, or an attribute's neighbours. */
function checkInPlace(
  schema: Schema,
  attributes: readonly Attribute[],
  nodes: readonly AttributeNode[],
  imageAbove: boolean,
): void {
  const imageInReach = imageAbove || attributes.some(({ type }) => type === 'image');
  for (const [index, attribute] of attributes.entries()) {
    const node = nodes[index]!;
    if (attribute.type === 'region' && !imageInReach) {
      const message = `The region ${attribute.path} has no picture to lie on. Add an attribute of type image beside it.`;
      throw new GrammarError(message, node.name);
    }
    const first = attribute.role && withRole(schema, attribute.role);
    if (first && first !== attribute) {
      const message = `${first.path} already has the role "${first.role}". Give it to one attribute only.`;
      throw new GrammarError(message, optionOf(node, 'role')!);
    }
    const key = attribute.link?.relation === '.' && keyAttribute(schema, attribute.link.key);
    if (typeof key === 'string') {
      const message = `The key of a link is a unique attribute of its target, but ${key}.`;
      throw new GrammarError(message, optionOf(node, 'by')!.values[0]!);
    }
    checkValues(schema, attribute, node);
    checkInPlace(schema, attribute.children, node.children, imageInReach);
  }
}

function checkValues(schema: Schema, attribute: Attribute, node: AttributeNode): void {
  const keyOf = (text: string) => nameKey(String(typedValue(attribute, text)));
  for (const choice of optionOf(node, 'choices')?.values ?? []) {
    const problem = choice.text.trim() ? typeProblem(schema, attribute, choice.text) : 'it is empty';
    if (problem) throw new GrammarError(`This choice could never be entered: ${problem}.`, choice);
  }
  for (const value of optionOf(node, 'defaultvalue')?.values ?? []) {
    if (value.text === '' || (attribute.type === 'date' && isRelativeDate(value.text))) continue;
    const problem = typeProblem(schema, attribute, value.text);
    if (problem) throw new GrammarError(`This default could never be entered: ${problem}.`, value);
    if (attribute.choices && !attribute.choices.some((choice) => keyOf(choice) === keyOf(value.text))) {
      const hint = didYouMean(value.text, attribute.choices) || ' Add it to them, or pick one of them.';
      throw new GrammarError(`This default is not among the choices of ${attribute.path}.${hint}`, value);
    }
  }
}
