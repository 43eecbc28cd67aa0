import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { type Attribute, nameKey, type Schema } from '../../schema/schema.js';
import { shellWord } from '../../system/shell-word.js';
import { recName } from '../formats/rec/rec-names.js';
import type { Column } from '../incoming.js';
import { looseKey, nameFrom } from '../inference/names.js';
import type { ColumnSurvey } from '../inference/survey.js';
import { headingOf } from '../tabular/layout.js';

type Matcher = (attribute: Attribute) => boolean;

function namesOf({ path, name, aliases, verboseName }: Attribute): string[] {
  return [path, name, ...aliases, ...(verboseName ? [verboseName] : [])];
}

/** From the surest way of matching a heading to the loosest. */
function matchersFor(schema: Schema, column: Column, group: Attribute | undefined): Matcher[] {
  const key = nameKey(column.heading);
  const named = schema.find(column.heading, group);
  const loose = [column.heading, nameFrom(column)].filter(Boolean).map(looseKey);
  const synonyms = column.declared.synonyms?.map(looseKey) ?? [];
  const ways: Matcher[] = [
    // A table is headed as it is exported; JSON and rec files go by the names.
    (attribute) => column.declared.inTable === true && nameKey(headingOf(schema, attribute)) === key,
    (attribute) =>
      named.includes(attribute) || (attribute.parent === group && recName(attribute.name) === column.heading),
    (attribute) => namesOf(attribute).some((name) => nameKey(name) === key),
    (attribute) => namesOf(attribute).some((name) => loose.includes(looseKey(name))),
    (attribute) => synonyms.length > 0 && namesOf(attribute).some((name) => synonyms.includes(looseKey(name))),
  ];
  if (column.declared.type !== 'image') return ways;
  return [...ways, () => true].map((way) => (attribute) => attribute.type === 'image' && way(attribute));
}

/** Gives the few attributes that any way of matching could accept for a column, so that not all are tried on each. */
function shortlister(schema: Schema): (column: Column, named: readonly Attribute[]) => readonly Attribute[] {
  const entries = schema.all.flatMap((attribute) => {
    const names = [...namesOf(attribute), headingOf(schema, attribute), recName(attribute.name)];
    return [...new Set([...names.map(nameKey), ...names.map(looseKey)])].map((key) => ({ key, attribute }));
  });
  const byKey = groupBy(entries, ({ key }) => key);
  return (column, named) => {
    const { heading, declared } = column;
    if (declared.type === 'image') return schema.all;
    const keys = [nameKey(heading), ...[heading, nameFrom(column), ...(declared.synonyms ?? [])].map(looseKey)];
    const alike = keys.flatMap((key) => byKey.get(key) ?? []).map(({ attribute }) => attribute);
    return [...new Set([...named, ...alike])].sort((a, b) => a.index - b.index);
  };
}

/** The attribute for each column that is kept. A column with values and no attribute is refused. */
export function matchColumns(
  schema: Schema,
  survey: ColumnSurvey,
  isKept: (column: Column) => boolean,
): Map<Column, Attribute> {
  const matched = new Map<Column, Attribute>();
  const taken = new Set<Attribute>();
  const shortlist = shortlister(schema);

  function matchAll(parent: Column, group: Attribute | undefined): void {
    const columns = parent.children.filter(isKept);
    const namesakes = groupBy(columns, ({ heading }) => nameKey(heading));
    const candidatesFor = (column: Column) =>
      shortlist(column, schema.find(survey.flags.rename(column) ?? column.heading, group)).filter((attribute) => {
        // A value at the top can go to any depth, as in a table; inside a group everything has its place.
        if ((group || column.children.length > 0) && attribute.parent !== group) return false;
        // JSON's null and [] can stand for a group.
        const isBlank =
          attribute.parent === group && !column.declared.inTable && survey.profileOf(column).holders === 0;
        return !taken.has(attribute) && (isBlank || (attribute.type === 'group') === column.children.length > 0);
      });
    const ways = columns.map((column): Matcher[] => {
      const renamed = survey.flags.rename(column);
      if (renamed === undefined) return [() => false, ...matchersFor(schema, column, group)];
      return [(attribute) => schema.find(renamed, group).includes(attribute)];
    });
    for (let rank = 0; ways.some((own) => rank < own.length); rank++) {
      for (const [at, column] of columns.entries()) {
        const way = ways[at]![rank];
        const found = way && !matched.has(column) ? candidatesFor(column).filter(way) : [];
        if (found.length === 0) continue;
        // Columns with one heading go in order to the attributes with that heading.
        const alike = namesakes.get(nameKey(column.heading))!.filter((other) => !matched.has(other));
        if (found.length > alike.length && !column.declared.synonyms) throw ambiguous(column, found);
        matched.set(column, found[0]!);
        taken.add(found[0]!);
      }
    }
    for (const column of columns) {
      const attribute = matched.get(column);
      if (attribute) matchAll(column, attribute);
      else leaveOut(column, schema, survey, taken);
    }
  }

  matchAll(survey.context.root, undefined);
  return matched;
}

function ambiguous(column: Column, found: readonly Attribute[]): QdbError {
  const paths = found.map(({ path }) => path);
  const flag = `--rename ${shellWord(`${column.heading}=${paths[0]}`)}`;
  return new QdbError(
    'data',
    `The column ${quoted(column.path)} could be ${paths.join(' or ')}. Say which, as in ${flag}.`,
  );
}

function leaveOut(column: Column, schema: Schema, survey: ColumnSurvey, taken: ReadonlySet<Attribute>): void {
  const renamed = survey.flags.rename(column);
  const heading = column.path || nameFrom(column);
  const free = () => schema.all.filter((attribute) => !taken.has(attribute)).flatMap(namesOf);
  if (renamed !== undefined) {
    throw new QdbError(
      'usage',
      `--rename gives ${quoted(renamed)}, which is no attribute free to take it.${didYouMean(renamed, free())}`,
    );
  }
  if (column.declared.type === 'image') {
    throw new QdbError('data', 'The Schema has no attribute for pictures. Add a line to it, such as: Image type image');
  }
  if (survey.profileOf(column).holders === 0) return;
  const rename = `--rename ${shellWord(`${heading}=ATTRIBUTE`)}`;
  if (column.declared.synonyms) {
    survey.context.notes.add(
      `The Schema has no attribute for the pictures' ${heading}, which was left out. Add one, or use ${rename}.`,
    );
    return;
  }
  const [namesake] = schema.find(heading);
  let hint = didYouMean(heading, free());
  if (namesake && taken.has(namesake)) hint = ` Another column goes to ${namesake.path} already.`;
  else if (namesake)
    hint = ` ${namesake.path} is ${namesake.type === 'group' ? 'a group, and this is not' : 'not a group, and this is'}.`;
  const wayOut = `Add one to the Schema, or use ${rename} or --drop ${shellWord(heading)}.`;
  throw new QdbError('data', `No attribute matches the column ${quoted(heading)}.${hint} ${wayOut}`);
}
