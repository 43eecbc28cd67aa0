import { describeProblem, type Problem, QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { decodeText, plainLines, toScannable } from '../../records/encoding.js';
import { Mapping } from '../../records/migration/mapping.js';
import { migrateRecord } from '../../records/migration/migrate-record.js';
import { parseEntries } from '../../records/parse-records.js';
import { numberedText } from '../../records/stored-record.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { FileWrite } from '../../store/commit.js';
import { withLineEnd } from '../../store/file-composer.js';
import { NAMES } from '../../store/names.js';
import type { Spill } from '../../store/spill.js';
import { markOfContent } from '../../store/stamp.js';
import { readSurveyed } from '../../store/text-file.js';
import { clashesOf } from '../clashes.js';
import { passages } from '../passages.js';
import type { Session } from '../session.js';
import { isAsRead, save } from './save.js';
import { SchemaReview } from './schema-review.js';
import { indexAfterWrite, withWriter } from './write.js';

export interface ChangeSchemaOptions {
  /** New names by old ones. An old name may also be that of lines which the Schema does not know. */
  readonly rename?: Readonly<Record<string, string>>;
  /** Attributes whose values may go where the new Schema has no place for them. */
  readonly drop?: readonly string[];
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

/** Reads every record once. With `edits`, it keeps the new texts there. */
function migrate(session: Session, snapshot: Snapshot, mapping: Mapping, edits?: Spill) {
  const review = new SchemaReview(mapping);
  const paragraphs = new Map<number, Buffer>();
  const total = snapshot.live.count();
  let [rewritten, rescued, done] = [0, false, 0];
  for (const { bytes, firstSlot } of passages(snapshot)) {
    for (const [index, { kind, start, end }] of parseEntries(snapshot.schema, bytes).entries()) {
      const slot = firstSlot + index;
      if (kind !== 'loose' && !snapshot.live.has(slot)) continue;
      const id = kind === 'loose' ? undefined : snapshot.idOf(slot);
      const lines = plainLines(decodeText(bytes, start, end));
      const text = id === undefined ? lines.replace(/\n?$/, '\n') : numberedText(lines, id);
      const migrated = migrateRecord(mapping, text);
      rescued = review.note(id, text, migrated) || rescued;
      if (id !== undefined) done++;
      if (migrated.text === text) continue;
      rewritten++;
      if (id === undefined) paragraphs.set(slot, Buffer.from(migrated.text));
      else edits?.set(id, migrated.text);
    }
    session.reporter.progress({ task: 'Migrating records', done, total, unit: 'records' });
  }
  mapping.refuseUnusedNames();

  const touchesRecords = rewritten > 0 || rescued;
  const clashes = clashesOf(session, snapshot).map((clash) => ({
    ...clash,
    message: `${clash.message}. Settle that first, with "qdb stab"`,
  }));
  const change = { steps: review.steps(), rewritten, obstacles: [...review.obstacles(), ...clashes] };
  return { change, paragraphs, touchesRecords };
}

function schemaWrites({ survey, schema }: Snapshot, text: string): FileWrite[] {
  if (text === schema.text) return [];
  const { lineEnd } = toScannable(readSurveyed(survey.schema));
  const content = [withLineEnd(Buffer.from(text), lineEnd)];
  return [{ name: NAMES.schema, content, expected: markOfContent(survey.schema.stamp) }];
}

/** Replaces the Schema and rewrites the records to suit it, all or nothing. */
export async function changeSchema(
  session: Session,
  text: string,
  options: ChangeSchemaOptions,
): Promise<SchemaChange> {
  const { rename = {}, drop = [], from } = options;
  const after = parseSchema(plainLines(text));
  const before = from === undefined ? undefined : parseSchema(plainLines(from));
  const mappingFor = ({ schema }: Snapshot) => new Mapping(before ?? schema, after, Object.entries(rename), drop);
  if (options.dryRun) return session.read((snapshot) => migrate(session, snapshot, mappingFor(snapshot)).change);

  let replaced: string | undefined;
  const made = await withWriter(session, true, (writer, snapshot, edits) => {
    // Starting again suits an edit of the records, but would overwrite one of the Schema.
    replaced ??= snapshot.schema.text;
    if (snapshot.schema.text !== replaced) {
      const message = 'was edited while this change was being made. Nothing was changed; look at it, and try again.';
      throw new QdbError('conflict', `${session.shown(NAMES.schema)} ${message}`);
    }
    const { change, paragraphs, touchesRecords } = migrate(session, snapshot, mappingFor(snapshot), edits);
    const { obstacles: problems } = change;
    if (problems.length > 0) {
      throw new QdbError('data', [...problems.map(describeProblem), 'Nothing was changed.'].join('\n'), { problems });
    }
    const along = schemaWrites(snapshot, after.text);
    const unnumbered = snapshot.stable.keys.meta.unnumbered + (snapshot.pending?.unnumbered.length ?? 0);
    if (touchesRecords || (along.length > 0 && unnumbered > 0)) {
      save(writer, { snapshot, edits, nextNumber: snapshot.nextNumber, stabilize: true, paragraphs, along });
    } else if (along.length > 0) writer.commit(along, () => isAsRead(writer.folder, snapshot));
    return change;
  });
  await indexAfterWrite(session);
  return made;
}
