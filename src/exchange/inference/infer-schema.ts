import { QdbError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text.js';
import { readLinkType } from '../../schema/link-type.js';
import { isName, printSchema } from '../../schema/print-schema.js';
import type { AttributeDefinition, AttributeType, Link } from '../../schema/schema.js';
import { PLAIN_ATTRIBUTE } from '../../schema/schema.js';
import { shellWord } from '../../system/shell-word.js';
import type { Column } from '../incoming.js';
import { type InferredType, inferType } from './infer-type.js';
import { listSeparator } from './lists.js';
import { meaningOf, namesFor } from './names.js';
import type { ColumnSurvey } from './survey.js';

export interface Inferred {
  readonly text: string;
  /** The full name of each column's attribute. */
  readonly paths: ReadonlyMap<Column, string>;
}

const MOST_LISTED = 8;

function listed(items: readonly string[]): string {
  const more = items.length - MOST_LISTED;
  return more > 1 ? `${items.slice(0, MOST_LISTED).join(', ')} and ${counted(more, 'other')}` : items.join(', ');
}

/** A Schema for the columns that are kept, with notes on what was found. `folder` is that of the new relation. */
export function inferSchema(survey: ColumnSurvey, isKept: (column: Column) => boolean, folder: string): Inferred {
  const { flags, context } = survey;
  const paths = new Map<Column, string>();
  const found: Record<string, string[]> = { image: [], date: [], integer: [], real: [] };
  const remarks: string[] = [];
  const splits: string[] = [];
  const orders = new Set<string>();

  const chosenName = (column: Column) => {
    const name = flags.rename(column);
    if (name === undefined || isName(name)) return name;
    throw new QdbError('usage', `--rename gives ${quoted(name)}, but a name is a letter, then letters, digits or "_".`);
  };

  /** A link to another relation has been given its key. One to this relation goes by the unique column. */
  function linkOf(type: InferredType['type']): Link | undefined {
    const link = type === 'parent' ? { relation: '.', key: undefined } : readLinkType(type);
    if (!link) return undefined;
    const kept = context.root.children.filter(isKept);
    const key = link.key ?? namesFor(kept, chosenName).get(kept.find(({ declared }) => declared.unique)!);
    if (key !== undefined) return { relation: link.relation, key };
    throw new QdbError('usage', `The type ${type} needs a column whose values are all different. Name it with --key.`);
  }

  function define(column: Column, name: string, path: string): AttributeDefinition {
    paths.set(column, path);
    const { declared, heading } = column;
    const profile = survey.profileOf(column);
    const children = defineAll(column, `${path}.`);
    const {
      type: given,
      format,
      remark,
    }: InferredType = children.length > 0 ? { type: 'group' } : inferType(column, survey);
    const link = linkOf(given);
    const type = link ? 'link' : (given as AttributeType);
    found[type]?.push(path);
    if (remark) remarks.push(remark(path));
    const { dates } = profile;
    if (type === 'date' && dates && dates.sureCount > dates.plain.count) orders.add(survey.dateOrderOf(column).order);
    const repeats = flags.split(column) !== undefined || profile.repeats || declared.repeats === true;
    const separator =
      type === 'string' && !repeats && !declared.type && listSeparator(profile.sample, meaningOf(column));
    if (separator) splits.push(`--split ${shellWord(`${path}=${separator}`)}`);
    return {
      ...PLAIN_ATTRIBUTE,
      name,
      type,
      repeats,
      ...(link && { link }),
      ...(given === 'parent' && { role: 'parent' as const }),
      ...(heading !== '' && heading !== name && { verboseName: heading }),
      ...(format && { format }),
      ...(declared.choices?.length && type === 'string' && { choices: declared.choices }),

      required: declared.required === true && profile.holders === survey.recordCount,
      unique: declared.unique === true && type !== 'group',
      children,
    };
  }

  function defineAll(group: Column, prefix: string): AttributeDefinition[] {
    const kept = group.children.filter(isKept);
    const names = namesFor(kept, chosenName);
    return kept.map((column) => define(column, names.get(column)!, prefix + names.get(column)));
  }

  const attributes = defineAll(context.root, '');
  if (attributes.length === 0) throw new QdbError('data', 'There is nothing to import: no columns and no records.');
  const types = Object.entries(found).flatMap(([type, all]) => (all.length > 0 ? `${type} for ${listed(all)}` : []));
  const summary = types.length > 0 && `Types: ${types.join('; ')}.`;
  // Once the relation is there, another import would add its records again.
  const command = context.options.dryRun ? 'import with' : `run: qdb schemamod ${shellWord(folder)}`;
  const lists =
    splits.length > 0 && `Some cells look like lists. To make their items repeats, ${command} ${splits.join(' ')}`;
  for (const note of [summary, ...remarks, lists]) if (note) context.notes.add(note);

  const comments = [...context.comments].flatMap((comment) => comment.split('\n')).map((line) => `# ${line}\n`);
  return { text: comments.join('') + printSchema({ dateOrder: orders.has('dmy') ? 'dmy' : 'mdy', attributes }), paths };
}
