import { realpathSync, statSync } from 'node:fs';
import { basename, relative, resolve, sep } from 'node:path';
import { compareKeys } from '../../base/compare-keys.js';
import { QdbError, unlessRefused } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import { filesUnder } from '../../pictures/moved-files.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { pathFromRelation } from '../../pictures/stored-path.js';
import type { Instance } from '../../records/parse-records.js';
import { presentIn } from '../../records/rules.js';
import { valuesAt } from '../../records/values.js';
import { type Attribute, lineageOf, type Schema, withRole } from '../../schema/schema.js';
import { requiredAttribute } from '../../schema/unknown-attribute.js';
import { naturalKey } from '../../schema/words.js';
import { fileIdentity } from '../../store/file-system.js';
import { ownerOf } from '../own-files.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import { write } from '../writing/write.js';
import { learnFiles } from './known-files.js';
import { type NumberedRecord, NumberMatcher, withoutExtension } from './match-numbers.js';

export interface AttachOptions {
  /** The attribute whose value a file's name starts with. By default the one with `role "number"`. */
  readonly by?: string | undefined;
  /** Only reports, and changes nothing. */
  readonly dryRun?: boolean;
}

export interface AttachReport {
  /** Each `path` is as it is stored. With `isGuess`, the name goes on like a longer number, which no record has. */
  readonly attached: {
    readonly id: number;
    readonly number: string;
    readonly path: string;
    readonly isGuess: boolean;
  }[];
  /** How many of the files a record named already. */
  readonly alreadyAttached: number;
  /** Each `file` is a path from the folder that was given. */
  readonly leftFiles: { readonly file: string; readonly reason: string }[];
  /** The records that still have no value in the attribute. */
  readonly leftRecords: { readonly id: number; readonly number: string | undefined }[];
}

/** What Windows leaves in a folder. Hidden files are passed over too. */
const LITTER = /^(thumbs\.db|desktop\.ini|~\$.*)$/i;

function attributesFor(schema: Schema, name: string, by: string | undefined) {
  const attribute = requiredAttribute(schema, name);
  if (attribute.type !== 'file' && attribute.type !== 'image') {
    throw new QdbError('usage', `${attribute.path} holds no files. Give it "type file" or "type image" in the Schema.`);
  }
  const numbering = by === undefined ? withRole(schema, 'number') : requiredAttribute(schema, by);
  if (numbering && numbering.type !== 'group') return { attribute, numbering };
  throw new QdbError('usage', "Say which attribute the files' names start with, as in --by Number.");
}

/** Each new value goes into a new instance of the innermost attribute that repeats, within the last of each around it. */
function withAdded(
  instances: readonly Instance[],
  [step, ...rest]: readonly Attribute[],
  texts: readonly string[],
): Instance[] {
  const attribute = step!;
  if (rest.length === 0) return [...instances, ...texts.map((text) => ({ attribute, text, fields: [] }))];
  if (attribute.repeats && !rest.some(({ repeats }) => repeats)) {
    return [...instances, ...texts.map((text) => ({ attribute, text: '', fields: withAdded([], rest, [text]) }))];
  }
  const owner = instances.findLast((one) => one.attribute === attribute);
  const group = { attribute, text: '', ...owner, fields: withAdded(owner?.fields ?? [], rest, texts) };
  return owner ? instances.map((one) => (one === owner ? group : one)) : [...instances, group];
}

/** In natural order, in which `7.jpg` comes before `7_2.jpg`, and that before `7_10.jpg`. */
function filesIn(folder: string): { path: string; file: string }[] {
  const real = realpathSync.native(folder);
  return [...filesUnder(folder)]
    .map((path) => ({ path, file: relative(folder, path).replaceAll(sep, '/') }))
    .filter(({ file }) => !LITTER.test(basename(file)) && ownerOf(resolve(real, file)) === undefined)
    .map((one) => ({ ...one, key: `${naturalKey(withoutExtension(one.file))}\0${one.file}` }))
    .sort((a, b) => compareKeys(a.key, b.key));
}

function surveyRecords(snapshot: Snapshot, attribute: Attribute, numbering: Attribute) {
  const finder = new PathFinder(snapshot.survey.folder);
  const numbers: NumberedRecord[] = [];
  const held = new Set<string>();
  const lacking = new Map<number, string | undefined>();
  for (const slot of snapshot.live.slots()) {
    const { id, values } = snapshot.read(slot);
    const [own, paths] = [valuesAt(values, numbering), valuesAt(values, attribute)];
    for (const number of own) numbers.push({ id, number });
    for (const path of paths.flatMap((text) => finder.find(text) ?? [])) held.add(fileIdentity(path));
    if (paths.length === 0) lacking.set(id, own[0]);
  }
  return { matcher: new NumberMatcher(numbers), held, lacking };
}

function attachIn(batch: Batch, relation: string, name: string, folder: string, by: string | undefined): AttachReport {
  const { attribute, numbering } = attributesFor(batch.schema, name, by);
  const { matcher, held, lacking } = surveyRecords(batch.changes.snapshot, attribute, numbering);
  const steps = lineageOf(attribute);
  const stored = pathFromRelation(relation);
  const attached: AttachReport['attached'] = [];
  const leftFiles: AttachReport['leftFiles'] = [];
  let alreadyAttached = 0;

  /** Gives the reason if the file is left. */
  const offer = (path: string, file: string): string | undefined => {
    if (!unlessRefused(() => statSync(path))?.isFile()) return 'it is no plain file';
    if (held.has(fileIdentity(path))) return void alreadyAttached++;
    if (attribute.type === 'image' && !hasPictureExtension(file)) return 'it is no picture';
    const match = matcher.match(file);
    if (!match) return `its name starts with no ${numbering.path}`;
    if (match.records.length > 1) {
      return `it could be of ${match.records.map(({ id, number }) => `${quoted(number)} (#${id})`).join(' or ')}`;
    }
    const { id, number } = match.records[0]!;
    if (!lacking.delete(id) && !steps.some(({ repeats }) => repeats)) {
      return `${quoted(number)} has its one ${attribute.path}; a * in the Schema allows more`;
    }
    held.add(fileIdentity(path));
    attached.push({ id, number, path: stored(path), isGuess: match.isGuess });
    return undefined;
  };
  for (const { path, file } of filesIn(folder)) {
    const reason = offer(path, file);
    if (reason) leftFiles.push({ file, reason });
  }

  for (const [id, own] of groupBy(attached, ({ id }) => id)) {
    const record = batch.open(id);
    const standing = presentIn(record.entry.fields.filter((field) => field.attribute === steps[0]));
    const instances = withAdded(
      standing,
      steps,
      own.map(({ path }) => path),
    );
    batch.revise(record, new Set([steps[0]!]), instances, []);
  }
  const leftRecords = Array.from(lacking, ([id, number]) => ({ id, number })).sort((a, b) => a.id - b.id);
  return { attached, alreadyAttached, leftFiles, leftRecords };
}

/** Gives each record the files under a folder whose names start with its number, in one operation. */
export async function attach(session: Session, attribute: string, folder: string, { by, dryRun }: AttachOptions) {
  if (!unlessRefused(() => statSync(folder))?.isDirectory()) {
    throw new QdbError('not-found', `There is no folder ${folder}.`);
  }
  const task = (batch: Batch) => attachIn(batch, session.folder, attribute, resolve(folder), by);
  const report = await write(session, task, { dryRun });
  if (!dryRun) await session.read((snapshot) => learnFiles(session, snapshot));
  return report;
}
