import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { HIT_COLUMNS } from '../../records/hit-columns.js';
import { valueKey } from '../../records/rules.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { looksLikeVersion } from '../editing/version-cell.js';
import { type Column, ID_HEADING, type ImportContext, type SourceRecord, VERSION_HEADING } from '../incoming.js';
import { ColumnFlags, goesBy, unknownColumn } from '../inference/column-flags.js';
import { inferSchema } from '../inference/infer-schema.js';
import { ColumnSurvey } from '../inference/survey.js';
import { depthOf, flattened, type Nested } from '../tabular/cells.js';
import { Converter } from './converter.js';
import { LinkValues } from './link-values.js';
import { matchColumns } from './match-columns.js';
import type { SourceRecords } from './source-records.js';

/** How source records become records of the relation. */
export interface Plan {
  readonly schema: Schema;
  readonly converter: Converter;
  /** What `--key` names. Without an attribute, that is the record's number. */
  readonly key: { readonly column: Column; readonly attribute: Attribute | undefined } | undefined;
  /** Set if the source is a sheet for editing. */
  readonly sheet: { readonly version: Column; readonly id: Column | undefined } | undefined;
  /** The record number that a source record brings. */
  idOf(record: SourceRecord): number | undefined;
  readonly highestId: number;
  readonly recordCount: number;
}

function findIdColumn(survey: ColumnSurvey): Column | undefined {
  const column = survey.context.root.children.find(({ heading }) => heading === ID_HEADING);
  if (!column || survey.flags.drops(column) || survey.flags.rename(column) || column.children.length > 0)
    return undefined;
  const { numbers, count, repeats } = survey.profileOf(column);
  const isNumbering = numbers?.wholeCount === count && numbers.least >= 0 && numbers.greatest <= LIMITS.recordNumber;
  return isNumbering && !repeats ? column : undefined;
}

function findSheetColumns(survey: ColumnSurvey): Plan['sheet'] {
  const named = (name: string) =>
    survey.context.root.children.find((column) => column.heading.toLowerCase() === name && !survey.flags.drops(column));
  const version = named(VERSION_HEADING);
  if (!version?.declared.inTable) return undefined;
  // The sample leaves out long cells, such as the versions of large records.
  const { sample, count } = survey.profileOf(version);
  const isSheet = sample.some(looksLikeVersion) || (sample.length === 0 && count > 0);
  return isSheet ? { version, id: named(ID_HEADING) } : undefined;
}

/** Takes back each `unique` and `choices` that a source declares but that its own values break. */
async function verifyRules({ root }: ImportContext, records: SourceRecords): Promise<void> {
  const ruled = root.children.filter(
    ({ declared, children }) => (declared.unique || declared.choices) && children.length === 0,
  );
  const seen = ruled.map(() => new Set<string>());
  const keyOf = (text: string) => valueKey({ type: 'real' }, text);
  for await (const batch of ruled.length > 0 ? records.batches('Checking') : []) {
    for (const [at, { position, declared }] of ruled.entries()) {
      for (const text of batch.flatMap(({ slots }) => flattened((slots[position] ?? '') as Nested))) {
        if (!declared.choices?.includes(text)) delete declared.choices;
        declared.unique &&= !seen[at]!.has(keyOf(text));
        if (declared.unique) seen[at]!.add(keyOf(text));
      }
    }
  }
}

/** Reads all the records once, and infers a Schema from them or matches their columns to the one given. */
export async function makePlan(context: ImportContext, records: SourceRecords, folder: string): Promise<Plan> {
  const { root, options } = context;
  const flags = new ColumnFlags(options);
  const survey = new ColumnSurvey(context, flags);
  for await (const batch of records.batches('Reading')) survey.add(batch);
  survey.finish();

  const idColumn = findIdColumn(survey);
  const sheet = findSheetColumns(survey);
  const isKept = (column: Column) =>
    !flags.drops(column) &&
    ![idColumn, sheet?.id, sheet?.version].includes(column) &&
    !(column.parent === root && HIT_COLUMNS.includes(column.heading)) &&
    (column.heading !== '' || survey.profileOf(column).holders > 0);
  if (idColumn?.declared.inTable && !context.schema)
    context.notes.add(`${ID_HEADING} gives the record numbers, which export writes with --ids.`);
  const keyName = options.key;
  let { schema } = context;
  let attributes: ReadonlyMap<Column, Attribute>;
  const findKey = (nameOf: (column: Column) => string | undefined) =>
    keyName === ID_HEADING && idColumn
      ? idColumn
      : root.children.find((column) => isKept(column) && goesBy(column, keyName!, nameOf(column)));

  if (schema) attributes = matchColumns(schema, survey, isKept);
  else {
    const keyColumn = keyName !== undefined && findKey((column) => flags.rename(column));
    if (keyColumn) keyColumn.declared.unique = true;
    await verifyRules(context, records);
    const { text, paths } = inferSchema(survey, isKept, folder);
    const inferred = parseSchema(text);
    attributes = new Map([...paths].map(([column, path]) => [column, inferred.find(path)[0]!]));
    schema = inferred;
  }
  const links = await LinkValues.load(schema, attributes, records, context, folder);
  const converter = new Converter(schema, attributes, survey, folder, links);
  flags.refuseUnused(root);

  let key: Plan['key'];
  if (keyName !== undefined) {
    const named = schema.find(keyName);
    const column =
      root.children.find((one) => named.includes(attributes.get(one)!)) ??
      findKey((one) => attributes.get(one)?.verboseName);
    if (!column) throw unknownColumn('--key', keyName, root);
    key = { column, attribute: attributes.get(column) };
    if (key.attribute ? key.attribute.type === 'group' || depthOf(key.attribute) > 0 : column !== idColumn) {
      throw new QdbError('usage', `--key needs an attribute with one value in a record, and ${keyName} is not one.`);
    }
  }
  return {
    schema,
    converter,
    key,
    sheet,
    idOf: ({ slots }) => (idColumn && slots[idColumn.position] ? Number(slots[idColumn.position]) : undefined),
    highestId: idColumn ? Math.max(0, survey.profileOf(idColumn).numbers!.greatest) : 0,
    recordCount: survey.recordCount,
  };
}
