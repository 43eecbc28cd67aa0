import { describeProblem, type Problem, QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { NAMES } from '../../reading/names.js';
import { decodeText, plainLines } from '../../records/encoding.js';
import { InPlaceMigration } from '../../records/migration/in-place.js';
import { Mapping } from '../../records/migration/mapping.js';
import { migrateRecord } from '../../records/migration/migrate-record.js';
import type { Split } from '../../records/migration/split-values.js';
import { parseRecord } from '../../records/parse-records.js';
import { withSetting, withType } from '../../schema/edit-schema.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Schema } from '../../schema/schema.js';
import { clashesOf } from '../clashes.js';
import { describeBrokenLinks, followRenamedKeys, spelledType } from '../links/schema-changes.js';
import { problemOf, settleLinks } from '../links/settle-links.js';
import { slotRuns } from '../passages.js';
import { disclosureBy } from '../public/disclosure.js';
import { type SavedSearch, saveSearch } from '../saved-searches.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { textInBytes } from '../writing/change-set.js';
import type { JointWrite } from '../writing/joint-write.js';
import { refuseManyValues } from '../writing/size-limits.js';
import { indexAfterWrite, write } from '../writing/write.js';
import { renamedPaths, renamedSearches, strandedQueries, withPublicRenamed } from './renamed-queries.js';
import { SchemaReview } from './schema-review.js';
import { Splits } from './splits.js';

export interface ChangeSchemaOptions {
  /** New names by old ones. An old name may also be that of lines which the Schema does not know. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Attributes whose values may go where the new Schema has no place for them. */
  readonly drop?: readonly string[];
  /** How to part the values of attributes: `{ Subject: ';' }`, or `{ Name: { at: ',', into: ['Last', 'First'] } }`. */
  readonly split?: Readonly<Record<string, Split>>;
  /** Types by attribute, and settings by name, to write into the new Schema. The rest of its text stays. */
  readonly types?: Readonly<Record<string, string>>;
  readonly settings?: Readonly<Record<string, string>>;
  /** The text of the Schema that the records were written for, if the file has been edited since. */
  readonly from?: string;
  /** Changes nothing, and reports obstacles in place of throwing them. */
  readonly dryRun?: boolean;
}

/** What a change of Schema does. */
export interface SchemaChange {
  /** A line for each difference, with counts. They are for people: the wording may change between versions. */
  readonly steps: string[];
  /** How many records get a new text. */
  readonly rewritten: number;
  /** What stands in its way. Only a dry run comes back with any. */
  readonly obstacles: Problem[];
}

/** Reads every record once, and puts the new Schema and the new texts into the batch. */
async function migrate(
  session: Session,
  batch: Batch,
  joint: JointWrite,
  mapping: Mapping,
  splits: Splits,
): Promise<SchemaChange> {
  const { changes } = batch;
  const { snapshot } = changes;
  const review = new SchemaReview(mapping);
  const total = snapshot.live.count();
  let [rescued, done] = [false, 0];
  const inPlace = new InPlaceMigration(mapping);
  /** Gives the new text, if it differs. */
  const rearranged = (id: number | undefined, text: string) => {
    const parted = splits.apply(id, text);
    const migrated = migrateRecord(mapping, parted);
    rescued = review.note(id, parted, migrated) || rescued;
    return migrated.text === text ? undefined : migrated.text;
  };
  for (const { firstSlot, count } of slotRuns(snapshot)) {
    for (let slot = firstSlot; slot < firstSlot + count; slot++) {
      const entry = snapshot.readEntry(slot);
      if (snapshot.live.has(slot)) {
        const id = snapshot.idOf(slot);
        const text = textInBytes(entry, id);
        const after = (splits.isEmpty && inPlace.migrate(text)) || rearranged(id, text.toString());
        if (after && !splits.isEmpty)
          refuseManyValues(mapping.after, id, after.toString(), parseRecord(snapshot.schema, text)!.fields);
        if (after !== undefined && after !== text) changes.put(id, after);
        done++;
      } else if (parseRecord(snapshot.schema, entry)?.kind === 'loose') {
        const before = plainLines(decodeText(entry)).replace(/\n?$/, '\n');
        const after = rearranged(undefined, before);
        if (after !== undefined) changes.paragraphs.set(slot, { before, after });
      }
    }
    session.reporter.progress({ task: 'Migrating records', done, total, unit: 'records' });
  }
  review.noteInPlace(inPlace);
  mapping.refuseUnusedNames();

  batch.replaceSchema(mapping.after);
  const rewritten = changes.newTexts.size + changes.paragraphs.size;
  if (rewritten > 0 || rescued) batch.stabilize = {};

  const clashes = clashesOf(session, snapshot).map((clash) => ({
    ...clash,
    message: `${clash.message}. Settle that first, with "qdb stab"`,
  }));
  const steps = [
    ...splits.steps(),
    ...review.steps(),
    ...(await describeBrokenLinks(session, batch, mapping)),
    ...(await followRenamedKeys(session, joint, mapping)),
  ];
  const ofLinks = (await settleLinks(joint)).map(problemOf);
  return { steps, rewritten, obstacles: [...splits.obstacles(), ...review.obstacles(), ...clashes, ...ofLinks] };
}

async function newSchema(session: Session, schema: Schema, { types = {}, settings = {} }: ChangeSchemaOptions) {
  let edited = schema;
  for (const [name, value] of Object.entries(settings)) edited = parseSchema(withSetting(edited.text, name, value));
  for (const [name, type] of Object.entries(types))
    edited = parseSchema(withType(edited, name, await spelledType(session, edited, type)));
  return edited;
}

/** Replaces the Schema and rewrites the records to suit it, all or nothing. */
export async function changeSchema(
  session: Session,
  text: string,
  options: ChangeSchemaOptions,
): Promise<SchemaChange> {
  const { rename = {}, drop = [], from, dryRun } = options;
  const given = parseSchema(plainLines(text));
  const before = from === undefined ? undefined : parseSchema(plainLines(from));
  let searches: SavedSearch[] = [];
  const migrateIn = async (batch: Batch, joint: JointWrite) => {
    const old = before ?? batch.schema;
    const splits = new Splits(old, options.split);
    // A Schema that the user has written has its own places for the parts.
    const after = await newSchema(session, given.text === old.text ? splits.schema : given, options);
    const mappingTo = (schema: Schema) => new Mapping(splits.schema, schema, Object.entries(rename), drop);
    const mapping = mappingTo(await withPublicRenamed(mappingTo(after)));
    const change = await migrate(session, batch, joint, mapping, splits);
    // Whoever writes another Public means it.
    const onlyTidies = !splits.isEmpty && after.definition.public === old.definition.public;
    const disclosure = onlyTidies && change.obstacles.length === 0 && (await disclosureBy(joint));
    if (disclosure) change.obstacles.push({ message: disclosure });
    const { changes } = batch;
    changes.schema &&= { ...changes.schema, renamed: renamedPaths(mapping) };
    searches = await renamedSearches(session.folder, mapping);
    if (searches.length > 0)
      change.steps.push(`use the new names in ${counted(searches.length, 'saved search', 'saved searches')}`);
    change.steps.push(...(await strandedQueries(session.folder, old, mapping)));
    return change;
  };
  if (dryRun) return write(session, migrateIn, { dryRun });

  let replaced: string | undefined;
  const made = await write(session, async (batch, joint) => {
    // Starting again suits an edit of the records, but would overwrite one of the Schema.
    replaced ??= batch.schema.text;
    if (batch.schema.text !== replaced) {
      const message = 'was edited while this change was being made. Nothing was changed; look at it, and try again.';
      throw new QdbError('conflict', `${session.shown(NAMES.schema)} ${message}`);
    }
    const change = await migrateIn(batch, joint);
    const { obstacles: problems } = change;
    if (problems.length === 0) return change;
    throw new QdbError('data', [...problems.map(describeProblem), 'Nothing was changed.'].join('\n'), { problems });
  });
  for (const search of searches) await saveSearch(session, search);
  await indexAfterWrite(session);
  return made;
}
