import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { QdbError, systemCode } from '../../base/errors.js';
import { loadHashing, runningFingerprint } from '../../base/hashing.js';
import { LIMITS } from '../../base/limits.js';
import type { ByteChange } from '../../history/change-frame.js';
import { History } from '../../history/history.js';
import { checkedNumber } from '../../keywords/build/number-records.js';
import { NAMES } from '../../reading/names.js';
import { decodeFile } from '../../records/encoding.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import { InputReader, type RecordInput } from '../../records/input.js';
import { PlainRecordWriter } from '../../records/plain-record.js';
import { everyValue, isTooLong, tooLong } from '../../records/rules.js';
import { parseSchema } from '../../schema/parse-schema.js';
import type { Schema } from '../../schema/schema.js';
import { withAccessOfRelation } from '../../store/access.js';
import { type FileWrite, Writer } from '../../store/commit.js';
import { FileComposer } from '../../store/file-composer.js';
import type { FileSystem } from '../../store/file-system.js';
import { Spill } from '../../store/spill.js';
import { describeOrigin, unlessHistoryFails } from '../history/recording.js';
import { keepsHistory } from '../history/seen.js';
import { fileSystemOf, type OpenOptions, reporterOf } from '../open.js';
import { askedNumber, numberTaken } from './batch.js';
import { refusal } from './refusal.js';
import { refuseManyAttributes, refuseManyValues, tooManyRecords } from './size-limits.js';
import { explainWrite, isOfWorkFolder } from './write-errors.js';

/** In batches, since waiting for each record would take as long as writing it. */
type Records = Iterable<RecordInput> | AsyncIterable<Iterable<RecordInput>>;

function checkedText(schema: Schema, id: number, record: RecordInput): string {
  const reader = new InputReader(schema);
  const instances = reader.instances(record);
  const text = formatInstances(instances);
  for (const { attribute, text: value } of isTooLong(text) ? everyValue(instances) : []) {
    if (isTooLong(value)) reader.faults.push({ attribute, message: tooLong(attribute) });
  }
  if (reader.faults.length > 0) throw refusal(`Record ${id}`, id, reader.faults);
  refuseManyValues(schema, id, text);
  return formatHeader(id) + text;
}

async function gather(schema: Schema, records: Records, texts: Spill): Promise<void> {
  const plain = new PlainRecordWriter(schema);
  let nextNumber = 1;
  const add = (record: RecordInput) => {
    if (texts.size >= LIMITS.records) throw tooManyRecords();
    const id = askedNumber(record) ?? checkedNumber(nextNumber);
    if (texts.has(id)) throw numberTaken(id);
    texts.set(id, plain.write(id, record) ?? checkedText(schema, id, record));
    nextNumber = Math.max(nextNumber, id + 1);
  };
  for await (const batch of Symbol.iterator in records ? [records] : records) for (const record of batch) add(record);
}

function* composed(texts: Spill): Generator<Buffer> {
  const file = new FileComposer('\n');
  for (const id of texts.ids()) {
    file.append(texts.get(id));
    yield* file.take();
  }
  yield* file.take(true);
}

function* additions(texts: Spill): Generator<ByteChange> {
  const before = Buffer.alloc(0);
  for (const id of texts.ids()) yield { id, before, after: texts.get(id) };
}

/**
 * Makes a relation, whole or not at all, in a new folder or in one that has none. The `records` are stored as they
 * are: without defaults, and with any mistakes kept.
 */
export async function createRelation(path: string, schemaText: string, options: OpenOptions, records?: Records) {
  if (options.public) throw new QdbError('usage', 'The public view can only be read. Create the relation without it.');
  await loadHashing();
  const [files, reporter] = [fileSystemOf(options), reporterOf(options)];
  const schema = parseSchema(schemaText);
  refuseManyAttributes(schema);
  const folder = resolve(path);
  const holds = (name: string) => existsSync(join(folder, name));
  const refuseIfThere = () => {
    const taken = holds(NAMES.schema) ? NAMES.schema : records && holds(NAMES.stable) ? NAMES.stable : undefined;
    if (taken)
      throw new QdbError('conflict', `${join(path, taken)} is there already. Choose another name, or move it away.`);
  };
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new QdbError('conflict', `${path} is a file, but a relation is a folder. Choose another name.`);
  }
  refuseIfThere();
  const made: string[] = [];
  for (let at = folder; !existsSync(at); at = dirname(at)) made.push(at);

  let writer: Writer | undefined;
  let texts: Spill | undefined;
  let gathering = false;
  try {
    files.makeFolder(folder);
    for (const one of made) files.sync(dirname(one));
    writer = await Writer.begin(folder, withAccessOfRelation(files, folder), reporter);
    refuseIfThere();
    texts = new Spill(writer);
    gathering = true;
    await gather(schema, records ?? [], texts);
    gathering = false;
    const writes: FileWrite[] = [{ name: NAMES.schema, content: [Buffer.from(schemaText)], expected: '' }];
    const hash = runningFingerprint();
    if (!holds(NAMES.stable)) writes.push({ name: NAMES.stable, content: hash.passing(composed(texts)), expected: '' });
    writer.commit(writes, () => true);
    // Records that were there already, or a history of them, are taken in by the first command.
    if (writes.length > 1 && !holds(NAMES.history) && keepsHistory({ schema })) {
      const [stored, ownFiles] = [texts, writer.files];
      unlessHistoryFails(reporter, () => {
        const history = new History({ folder, files: ownFiles, reporter });
        const made = history.begin(
          decodeFile(Buffer.from(schemaText)),
          hash.hex(),
          describeOrigin(options.origin ?? {}),
          additions(stored),
        );
        if (made) options.onOperation?.(made, path);
      });
    }
  } catch (error) {
    throw gathering && !isOfWorkFolder(error, folder) ? error : explainWrite(error, path);
  } finally {
    texts?.close();
    writer?.end();
    if (!holds(NAMES.schema)) removeIfUnused([join(folder, NAMES.work), ...made], files);
  }
}

/** Innermost first. Another process may have started to use one of them meanwhile. */
function removeIfUnused(folders: readonly string[], files: FileSystem): void {
  try {
    for (const folder of folders.filter((folder) => existsSync(folder))) {
      if (readdirSync(folder).some((name) => name !== '.gitignore')) return;
      files.remove(folder);
    }
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}
