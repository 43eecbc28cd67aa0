import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { QdbError } from '../base/errors.js';
import { counted } from '../base/text.js';
import { NAMES } from '../reading/names.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { OpenOptions } from '../relation/open.js';
import { Relation } from '../relation/relation.js';
import { parseSchema } from '../schema/parse-schema.js';
import { realPath } from '../store/file-system.js';
import { IMPORT_FORMATS, type ImportOptions, type ImportReport, type ImportSource } from './import-options.js';
import { importRows } from './importer/import-rows.js';
import { withLinkKeys } from './importer/link-values.js';
import { makePlan } from './importer/plan.js';
import { SourceRecords } from './importer/source-records.js';
import { storeInNew } from './importer/store-records.js';
import { suggestedQuery } from './importer/suggestion.js';
import { Column, type ImportContext } from './incoming.js';
import { Sources } from './sources/open-sources.js';

async function openIfThere(name: string, options: OpenOptions): Promise<Relation | undefined> {
  try {
    return await Relation.open(name, options);
  } catch (error) {
    if (error instanceof QdbError && error.code === 'not-found') return undefined;
    throw error;
  }
}

/** Without the copies that were removed as duplicates, as long as a record names the picture that was kept. */
async function withoutRemovedCopies({ pictures, notes }: Sources, relation: Relation | undefined) {
  const hasDecisions = relation && pictures.length > 0 && existsSync(join(relation.folder, NAMES.duplicateDecisions));
  if (!hasDecisions) return pictures;
  const { named } = await namedPictures(relation);
  const removed = (await relation[INTERNAL].duplicates()).replacedFiles(named);
  const others = pictures.filter((path) => !removed.has(realPath(resolve(path))));
  if (others.length < pictures.length) {
    const what = counted(pictures.length - others.length, 'picture that was', 'pictures that were');
    notes.add(`Left out ${what} removed in favour of another copy. The file ${NAMES.duplicateDecisions} lists them.`);
  }
  return others;
}

/** The real paths of the files that the records name. */
async function namedPictures(relation: Relation | undefined) {
  const named = new Set<string>();
  let hasMissing = false;
  for await (const record of relation?.stream() ?? []) {
    for (const path of relation!.picturePaths(record)) {
      if (path) named.add(realPath(path));
      else hasMissing = true;
    }
  }
  return { named, hasMissing };
}

/** Each picture once, and none that the relation has under whatever path, or had before the picture was moved. */
async function newPictures(pictures: readonly string[], { notes }: Sources, relation: Relation | undefined) {
  const { named: known, hasMissing } = await namedPictures(pictures.length > 0 ? relation : undefined);
  const fresh = pictures.filter((path) => known.size < known.add(realPath(resolve(path))).size);
  if (!relation || !hasMissing || fresh.length === 0) return fresh;
  const missing = await relation[INTERNAL].brokenLinks([...new Set(fresh.map((path) => dirname(path)))]);
  const moved = new Set(missing.flatMap(({ mended }) => (mended ? realPath(resolve(relation.folder, mended)) : [])));
  const others = fresh.filter((path) => !moved.has(realPath(resolve(path))));
  const count = fresh.length - others.length;
  if (count > 0) {
    const what = counted(count, 'picture has a record that names its', 'pictures have records that name their');
    notes.add(`${what} old place. "qdb check --relink --in FOLDER" mends the paths.`);
  }
  return others;
}

export async function runImport(
  name: string,
  given: readonly ImportSource[],
  options: ImportOptions,
): Promise<ImportReport> {
  if (given.length === 0) throw new QdbError('usage', 'Name something to import.');
  if (options.format !== undefined && !IMPORT_FORMATS.includes(options.format)) {
    throw new QdbError('usage', `The formats that can be imported are ${IMPORT_FORMATS.join(', ')}.`);
  }
  if (options.prefer !== undefined && !['sheet', 'relation'].includes(options.prefer))
    throw new QdbError('usage', '--prefer takes sheet or relation.');
  const relation = await openIfThere(name, options);
  const folder = relation?.folder ?? name;
  const sources = new Sources(options, folder);
  try {
    if (relation && (options.schema !== undefined || Object.keys(options.type ?? {}).length > 0)) {
      throw new QdbError(
        'usage',
        `--schema and --type are for a new relation, but ${name} exists. "qdb schemamod" changes its Schema.`,
      );
    }
    await sources.add(given);
    const ownSchema = sources.schema && parseSchema(sources.schema.text, sources.schema.file);
    const schema =
      relation?.schema ?? (options.schema === undefined ? ownSchema : parseSchema(options.schema, '--schema'));
    const context: ImportContext = {
      options: { ...options, type: await withLinkKeys(options, folder) },
      root: new Column(),
      schema,
      classicSchema: ownSchema ?? schema,
      notes: sources.notes,
      comments: new Set(),
    };
    const wanted = await withoutRemovedCopies(sources, relation);
    const pictures = options.key === undefined ? await newPictures(wanted, sources, relation) : wanted;
    const records = new SourceRecords(sources.readers, pictures, context);

    const plan = await makePlan(context, records, folder);
    if (options.prefer !== undefined && !(plan.sheet && relation))
      throw new QdbError('usage', '--prefer is for a sheet from "qdb export --for-editing", into its own relation.');
    const store = plan.sheet ? (await import('./editing/import-sheet.js')).importSheet : importRows;
    const outcome = relation
      ? await store(relation, plan, records, context)
      : await storeInNew(folder, plan, records, context, options);
    plan.converter.finish();
    return {
      created: !relation,
      schema: plan.schema.text,
      added: outcome.added,
      changed: outcome.changed,
      unchanged: outcome.unchanged + wanted.length - pictures.length,
      notes: [...context.notes],
      query: suggestedQuery(plan.schema, outcome.examples, plan.converter.hasPictures),
    };
  } finally {
    sources.close();
    relation?.close();
  }
}
